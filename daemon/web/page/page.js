// The live page. What is shown is kept in the address's fragment, so that a view can be linked to.
// Text reaches the document only as text nodes, never as markup.
import {NetworkMap, ramp} from './map.js';

const byId = id => document.getElementById(id);
const view = () => new URLSearchParams(location.hash.slice(1));
const map = new NetworkMap(byId('map'), node => choose('node', node));
let network;
let places = [];
let placesKey;
let stale = true;

function change(values) {
  const next = view();
  Object.entries(values).forEach(([key, value]) => value === null ? next.delete(key) : next.set(key, value));
  location.hash = next;
}
const choose = (kind, name) => change({node: null, lsp: null, tunnel: null, [kind]: name});

class Missing extends Error {}

async function get(what, name = '') {
  const response = await fetch(`data/${what}?name=${encodeURIComponent(name)}`, {signal: AbortSignal.timeout(20000)});
  if (!response.ok) throw new (response.status === 404 ? Missing : Error)(await response.text());
  return response.json();
}

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat());
  return made;
}

// Leaves alone what has not changed, so that selected text and the focus stay.
function fill(id, ...children) {
  const fresh = make('div', {}, ...children);
  if (!fresh.isEqualNode(byId(id).firstChild)) byId(id).replaceChildren(fresh);
}

const note = text => make('p', {}, text);
const bad = text => make('span', {className: 'bad'}, text);
const outOf = (used, most) => most == null ? `${used}` : `${used} of ${most}`;
const title = text => make('h2', {}, text, make('button', {ariaLabel: 'Close', onclick: () => choose('node', null)}, '×'));
const more = (shown, count) => count > shown ? [note(`${count - shown} more are not shown.`)] : [];

function rate(bps) {
  const [unit, size] = [['T', 1e12], ['G', 1e9], ['M', 1e6]].find(([, least]) => bps >= least) ?? ['k', 1e3];
  return bps ? `${+(bps / size).toFixed(2)}${unit}` : '0';
}

// A label of more than 20 bits is a wavelength (RFC 6205), with its channel in the low 16.
const isWavelength = label => label >= 2 ** 20;
const labelText = label => isWavelength(label) ? `λ${label << 16 >> 16}` : `${label}`;
const stack = labels => labels.map((label, i) =>
  make('span', {className: i < labels.length - 1 ? 'label outer' : 'label'}, labelText(label)));

function table(head, items, cells, onPick) {
  if (!items.length) return note('There are none.');
  const row = item => make('tr', onPick ? {
    tabIndex: 0, onpointerdown: () => onPick(item), onkeydown: event => event.key === 'Enter' && onPick(item),
  } : {}, cells(item).map(cell => make('td', {}, cell)));
  return make('table', {}, make('tr', {}, head.map(text => make('th', {}, text))), items.map(row));
}

function filtered(head, items, cells, onPick) {
  const kept = items.filter(item => cells(item).some(cell => `${cell.textContent ?? cell}`.includes(byId('filter').value)));
  return table(head, kept, cells, onPick);
}

const linkName = link => `${link.from} → ${link.to}`;
const tunnelKey = tunnel => `${tunnel.links}`;
const tabs = {
  async LSPs() {
    const {count, lsps} = await get('lsps', byId('filter').value);
    return [table(['Name', 'Ends', 'Rate', 'State', 'Protection'], lsps,
                  lsp => [lsp.name, linkName(lsp), rate(lsp.bandwidth), lsp.state === 'up' ? 'up' : bad(lsp.state),
                          lsp.protection.endsWith('at risk') ? bad(lsp.protection) : lsp.protection],
                  lsp => choose('lsp', lsp.name)), ...more(lsps.length, count)];
  },
  async Tunnels() {
    const {count, tunnels} = await get('tunnels');
    return [filtered(['Entered at', 'Ends at', 'Labels', 'LSPs'], tunnels,
                     tunnel => [tunnel.entrances.join(', '), tunnel.end, tunnel.labels, tunnel.lsps],
                     tunnel => choose('tunnel', tunnelKey(tunnel))), ...more(tunnels.length, count)];
  },
  Nodes: () => filtered(['Name', 'Router id', 'Labels', 'State'], network.nodes,
    node => [node.name, node.router_id, outOf(node.labels, node.max_labels), node.available ? 'up' : bad(node.reason)],
    node => choose('node', node.name)),
  Links: () => filtered(['Fibre', 'Reserved', 'Labels', 'State'], network.links.filter(link => !link.gone),
    link => [linkName(link), outOf(rate(link.reserved), link.capacity && rate(link.capacity)),
             outOf(link.labels ?? '-', link.max_labels), link.state === 'up' ? 'up' : bad(link.state)]),
  Wavelengths: () => filtered(['Fibre', 'In use', ''],
    network.links.filter(link => link.wavelengths || link.wavelengths_in_use)
      .sort((a, b) => b.wavelengths_in_use - a.wavelengths_in_use),
    link => [linkName(link), outOf(link.wavelengths_in_use, link.wavelengths),
             link.wavelengths ? make('meter', {max: link.wavelengths, value: link.wavelengths_in_use}) : '']),
  Events: () => filtered(['Time', 'Of', 'Event'], network.events,
    event => [new Date(event.time).toLocaleTimeString('en-GB'), event.subject, event.text]),
};

const details = {
  async node(name) {
    const pages = await get('table', name);
    const last = pages.at(-1);
    if (!last?.complete) return {parts: [title(name), note(bad(last?.error || 'The node does not answer.'))]};
    const entries = pages.flatMap(page => page.changes).flatMap(item => item.entry ?? []);
    const neighbour = port => last.ports.find(item => item.id === port)?.neighbour ?? 'any';
    const action = entry => [...entry.deliver ? ['deliver'] : [], ...entry.out.map(out =>
      make('div', {}, ['pop ', 'swap ', 'push '][Math.min(out.push.length, 2)], stack(out.push), ` → ${neighbour(out.port)}`))];
    return {parts: [
      title(name), note(`Labels: ${outOf(entries.filter(entry => !isWavelength(entry.label)).length, last.max_labels)}`),
      table(['From', 'Label', 'Action', 'Packets'], entries.slice(0, 500),
            entry => [neighbour(entry.in_port), stack([entry.label]), action(entry),
                      last.uncounted ? 'unknown' : entry.packets]),
      ...more(500, entries.length)]};
  },
  async lsp(name) {
    const lsp = await get('lsp', name);
    const trace = lsp.probe.flatMap(page => page.traces)[0];
    // A route may cross a fibre twice, so each hop takes the first sighting that is left.
    const seen = (trace?.branches ?? []).flatMap(branch =>
      branch.hops.slice(1).map((hop, i) => ({...hop, from: branch.hops[i].node})));
    const stackOn = hop => {
      const index = seen.findIndex(item => item.from === hop.from && item.node === hop.to);
      return index < 0 ? `depth ${hop.depth}` : stack(seen.splice(index, 1)[0].stack);
    };
    const fault = lsp.reason || trace?.error;
    const {gap = '', carrying, standby = []} = lsp.protection ?? {};
    const route = carrying === 'standby' ? standby : lsp.hops;
    const idle = carrying === 'standby' ? (lsp.instances.length ? lsp.hops : []) : standby;
    return {route, parts: [
      title(name), note([`${linkName(lsp)}, ${rate(lsp.bandwidth)}, ${lsp.state}. `, bad(fault ?? '')]),
      ...carrying ? [note([`Its traffic is on the ${carrying === 'working' ? 'working path' : carrying}. `, bad(gap)])] : [],
      table(['Hop', 'Stack, top first'], route, hop => [linkName(hop), stackOn(hop)]),
      ...idle.length ? [table(['Idle path', 'Depth'], idle, hop => [linkName(hop), hop.depth])] : []]};
  },
  async tunnel(key) {
    const tunnel = (await get('tunnels')).tunnels.find(item => tunnelKey(item) === key);
    if (!tunnel) throw new Missing('This tunnel has gone.');
    const route = tunnel.links.map(id => ({...network.links[id], depth: 2}));
    return {route, parts: [
      title(`Tunnel to ${tunnel.end}`), note(`It carries ${tunnel.lsps} LSPs with ${tunnel.labels} labels.`),
      table(['Fibre'], route, link => [linkName(link)])]};
  },
};

function showMap(route) {
  const measure = view().get('measure') ?? 'labels';
  const relative = network.links.every(link => link.capacity);
  const [value, text] = {
    labels: [link => link.labels ?? network.nodes.find(node => node.name === link.to).labels, most => `${most} labels`],
    load: relative ? [link => link.reserved / link.capacity, most => `${+(100 * most).toPrecision(3)}%`] : [link => link.reserved, rate],
    wavelengths: [link => link.wavelengths_in_use ?? 0, most => `${most} wavelengths`],
  }[measure] ?? [() => 0, () => ''];
  const most = Math.max(0, ...network.links.map(value));
  const links = network.links.filter(link => link.id % 2 === 0 && !link.gone).map(link => {
    const pair = [link, network.links[link.id + 1]];
    return {...link, share: Math.max(...pair.map(value)) / (most || 1), down: pair.some(fibre => fibre.state !== 'up'),
            title: pair.map(fibre => `${linkName(fibre)}: ${text(value(fibre))}`).join('\n')};
  });
  byId('measure').value = measure;
  byId('most').textContent = text(most);
  map.show({places, nodes: network.nodes, links, route, chosen: view().get('node')});
}

function showHeader() {
  const up = (items, isUp) => outOf(items.filter(isUp).length, items.length);
  document.title = byId('name').textContent = network.name || 'gmplsd';
  byId('figures').replaceChildren(...Object.entries({
    'Nodes up': up(network.nodes, node => node.available),
    'Links up': up(network.links.filter(link => link.id % 2 === 0 && !link.gone), link => link.state === 'up'),
    'LSPs up': outOf(network.lsps_up, network.lsps),
    ...network.lsps_protected + network.lsps_at_risk ?
      {Protected: outOf(network.lsps_protected, network.lsps_protected + network.lsps_at_risk)} : {},
    'Deepest stack': network.max_stack,
  }).map(([name, figure]) => make('div', {}, make('dt', {}, name), make('dd', {}, figure))));
  byId('used').textContent = network.labels;
  byId('swap').textContent = network.shortest_swap_labels;
  byId('used-bar').value = network.labels / (network.shortest_swap_labels || 1);
  byId('swap-bar').value = network.shortest_swap_labels;
}

async function showDetail() {
  const kind = Object.keys(details).find(key => view().has(key));
  const {parts = [], route = []} = !kind ? {} : await details[kind](view().get(kind)).catch(error => {
    if (!(error instanceof Missing)) throw error;
    return {parts: [title(view().get(kind)), note(error.message)]};
  });
  byId('detail').hidden = !kind;
  fill('detail', parts);
  return route;
}

async function showAll() {
  network = await get('network');
  showHeader();
  const tab = Object.hasOwn(tabs, view().get('tab')) ? view().get('tab') : 'LSPs';
  [...byId('tabs').children].forEach(button => button.classList.toggle('chosen', button.textContent === tab));
  fill('list', await tabs[tab]());
  const key = JSON.stringify([network.nodes.map(node => [node.name, node.lon, node.lat]), network.links.length]);
  if (key !== placesKey) [places, placesKey] = [await get('layout'), key];
  showMap(await showDetail());
}

// The version is cheap to ask for, and rises with each event. Packet counts and tables change without one.
async function follow() {
  for (let shown, shownAt = 0; ; await new Promise(wake => setTimeout(wake, 200))) {
    if (document.hidden && network) continue;
    let trouble;
    try {
      const version = await get('version');
      if (stale || version !== shown || Date.now() - shownAt > (view().has('node') ? 1000 : 5000)) {
        [stale, shown] = [false, version];
        await showAll();
        shownAt = Date.now();
      }
      trouble = network.store_error;
    } catch (error) {
      [stale, trouble] = [true, `The PCE does not answer, so this may be out of date. ${error.message}`];
    }
    Object.assign(byId('trouble'), {hidden: !trouble, textContent: trouble});
  }
}

byId('tabs').append(...Object.keys(tabs).map(tab => make('button', {onclick: () => change({tab})}, tab)));
byId('ramp').style.background = ramp;
byId('measure').onchange = event => change({measure: event.target.value});
window.onhashchange = byId('filter').oninput = () => stale = true;
follow();
