// Draws the network. Sizes are in pixels at every zoom, and a name is drawn only where it covers no other.

const shades = [[190, 202, 214], [74, 163, 199], [41, 88, 173], [59, 20, 110]];
export const ramp = `linear-gradient(to right, ${shades.map(shade => `rgb(${shade})`)})`;

function shadeOf(share) {
  const place = Math.min(share, 1) * (shades.length - 1);
  const low = Math.min(Math.floor(place), shades.length - 2);
  return `rgb(${shades[low].map((part, i) => Math.round(part + (shades[low + 1][i] - part) * (place - low)))})`;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([key, value]) => made.setAttribute(key, value));
  made.append(...children);
  return made;
}

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

export class NetworkMap {
  #svg;
  #scene;
  #view = {zoom: 1, x: 0, y: 0};
  #ruler = document.createElement('canvas').getContext('2d');

  constructor(svg, onNode) {
    this.#svg = svg;
    this.#ruler.font = '700 12px system-ui, sans-serif';
    new ResizeObserver(() => this.#draw()).observe(svg);
    svg.onpointerdown = event => event.target.dataset.node && onNode(event.target.dataset.node);
    svg.onpointermove = event => event.buttons && this.#move(1, event.movementX, event.movementY);
    svg.ondblclick = () => this.#move(0, 0, 0);
    svg.onwheel = event => {
      event.preventDefault();
      const factor = event.deltaY < 0 ? 1.25 : 0.8;
      this.#move(factor, event.offsetX * (1 - factor), event.offsetY * (1 - factor));
    };
  }

  // scene: {places: [{name, x, y}], nodes, links: [{from, to, share, down, title}], route: [{from, to, depth}], chosen}
  show(scene) {
    this.#scene = scene;
    this.#draw();
  }

  #move(factor, dx, dy) {
    const {zoom, x, y} = this.#view;
    this.#view = zoom * factor < 1 ? {zoom: 1, x: 0, y: 0} : {zoom: zoom * factor, x: x * factor + dx, y: y * factor + dy};
    this.#draw();
  }

  #project() {
    const {places} = this.#scene;
    const {width, height} = this.#svg.getBoundingClientRect();
    const span = key => [Math.min(...places.map(place => place[key])), Math.max(...places.map(place => place[key]))];
    const [[left, right], [bottom, top]] = [span('x'), span('y')];
    const [across, up] = [(width - 140) / (right - left || 1), (height - 70) / (top - bottom || 1)];
    // A little stretch fills the window without making a map hard to recognise.
    const [xScale, yScale] = [Math.min(across, up * 1.6), Math.min(up, across * 1.6)];
    const {zoom, x, y} = this.#view;
    return new Map(places.map(place => [place.name, {
      x: x + zoom * (width / 2 + (place.x - (left + right) / 2) * xScale),
      y: y + zoom * (height / 2 - (place.y - (bottom + top) / 2) * yScale),
    }]));
  }

  #draw() {
    if (!this.#scene) return;
    const {nodes, links, route, chosen} = this.#scene;
    const at = this.#project();
    const size = Math.min(1, Math.sqrt(60 / nodes.length) * this.#view.zoom);
    const placed = ({from, to}) => at.has(from) && at.has(to);
    const ends = ({from, to}) => ({x1: at.get(from).x, y1: at.get(from).y, x2: at.get(to).x, y2: at.get(to).y});
    const fibres = links.filter(placed).sort((a, b) => a.share - b.share).map(link => shape('line', {
      ...ends(link), class: link.down ? 'down' : '', stroke: shadeOf(link.share), 'stroke-width': 1.5 + 4 * size * Math.min(link.share, 1),
    }, shape('title', {}, link.title)));
    const hops = route.filter(placed).map(hop =>
      shape('line', {...ends(hop), class: 'route', 'stroke-width': hop.depth > 1 ? 8 : 3}));
    const most = Math.max(1, ...nodes.map(node => node.labels));
    const marked = new Set([chosen, ...route.flatMap(hop => [hop.from, hop.to])]);
    const dots = nodes.filter(node => at.has(node.name)).map(node => (
      {...node, ...at.get(node.name), radius: size * (4 + 7 * Math.sqrt(node.labels / most)), marked: marked.has(node.name)}));
    const circles = dots.map(dot => shape('circle', {
      cx: dot.x, cy: dot.y, r: dot.radius, 'data-node': dot.name, class: !dot.available ? 'down' : dot.name === chosen ? 'chosen' : '',
    }, shape('title', {}, `${dot.name}: ${dot.labels} labels`)));
    this.#svg.replaceChildren(shape('g', {class: hops.length ? 'dim' : ''}, ...fibres), ...hops, ...circles, ...this.#names(dots));
  }

  #names(dots) {
    const taken = dots.map(({x, y, radius}) => ({x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius}));
    return dots.sort((a, b) => b.marked - a.marked || b.labels - a.labels).flatMap(dot => {
      const [width, height, gap] = [this.#ruler.measureText(dot.name).width * (dot.marked ? 1 : 0.92), 14, dot.radius + 3];
      const box = [[-width / 2, -gap - height], [-width / 2, gap], [gap, -height / 2], [-gap - width, -height / 2]]
        .map(([dx, dy]) => ({x: dot.x + dx, y: dot.y + dy, width, height}))
        .find(candidate => !taken.some(other => overlap(candidate, other)));
      if (!box) return [];
      taken.push(box);
      return shape('text', {x: box.x + width / 2, y: box.y + 11, 'text-anchor': 'middle', class: dot.marked ? 'chosen' : ''}, dot.name);
    });
  }
}
