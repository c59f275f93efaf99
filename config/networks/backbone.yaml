# An invented backbone across North America. Two long trunks join the coasts, and the traffic between the coasts
# shares them, so a tunnel along a trunk saves a label at each of its hops for every egress but one.
name: backbone
rules: {label_space: per-fibre, php: false, max_stack: 2, extra_delay: 5}
nodes:
  - {name: Seattle, lon: -122.33, lat: 47.61}
  - {name: Portland, lon: -122.68, lat: 45.52}
  - {name: Oakland, lon: -122.27, lat: 37.80}
  - {name: Fresno, lon: -119.79, lat: 36.74}
  - {name: Sacramento, lon: -121.49, lat: 38.58}
  - {name: Reno, lon: -119.81, lat: 39.53}
  - {name: Ogden, lon: -111.97, lat: 41.22}
  - {name: Denver, lon: -104.99, lat: 39.74}
  - {name: Omaha, lon: -95.93, lat: 41.26}
  - {name: Chicago, lon: -87.63, lat: 41.88}
  - {name: Cleveland, lon: -81.69, lat: 41.50}
  - {name: Phoenix, lon: -112.07, lat: 33.45}
  - {name: Tucson, lon: -110.97, lat: 32.22}
  - {name: Dallas, lon: -96.80, lat: 32.78}
  - {name: Memphis, lon: -90.05, lat: 35.15}
  - {name: Atlanta, lon: -84.39, lat: 33.75}
  - {name: Charlotte, lon: -80.84, lat: 35.23}
  - {name: Washington, lon: -77.04, lat: 38.91}
  - {name: Newark, lon: -74.17, lat: 40.74}
  - {name: Boston, lon: -71.06, lat: 42.36}
  - {name: Toronto, lon: -79.38, lat: 43.65}
links:
  # West
  - {from: Seattle, to: Portland, capacity: 400G}
  - {from: Portland, to: Sacramento, capacity: 400G}
  - {from: Sacramento, to: Oakland, capacity: 400G}
  - {from: Oakland, to: Fresno, capacity: 400G}
  - {from: Fresno, to: Sacramento, capacity: 400G}
  # Northern trunk
  - {from: Sacramento, to: Reno, capacity: 800G}
  - {from: Reno, to: Ogden, capacity: 800G}
  - {from: Ogden, to: Denver, capacity: 800G}
  - {from: Denver, to: Omaha, capacity: 800G}
  - {from: Omaha, to: Chicago, capacity: 800G}
  - {from: Chicago, to: Cleveland, capacity: 800G}
  # Southern trunk
  - {from: Fresno, to: Phoenix, capacity: 400G}
  - {from: Phoenix, to: Tucson, capacity: 400G}
  - {from: Tucson, to: Dallas, capacity: 400G}
  - {from: Dallas, to: Memphis, capacity: 400G}
  - {from: Memphis, to: Atlanta, capacity: 400G}
  - {from: Atlanta, to: Charlotte, capacity: 400G}
  - {from: Charlotte, to: Washington, capacity: 400G}
  # East
  - {from: Cleveland, to: Toronto, capacity: 400G}
  - {from: Toronto, to: Boston, capacity: 400G}
  - {from: Boston, to: Newark, capacity: 400G}
  - {from: Newark, to: Washington, capacity: 400G}
  - {from: Washington, to: Cleveland, capacity: 400G}
  - {from: Cleveland, to: Newark, capacity: 400G}
demands:
  - {name: seattle-boston, from: Seattle, to: Boston, bandwidth: 25G}
  - {name: seattle-newark, from: Seattle, to: Newark, bandwidth: 25G}
  - {name: seattle-washington, from: Seattle, to: Washington, bandwidth: 25G}
  - {name: seattle-toronto, from: Seattle, to: Toronto, bandwidth: 10G}
  - {name: seattle-cleveland, from: Seattle, to: Cleveland, bandwidth: 10G}
  - {name: portland-boston, from: Portland, to: Boston, bandwidth: 10G}
  - {name: portland-newark, from: Portland, to: Newark, bandwidth: 10G}
  - {name: portland-washington, from: Portland, to: Washington, bandwidth: 10G}
  - {name: portland-toronto, from: Portland, to: Toronto, bandwidth: 2.5G}
  - {name: portland-cleveland, from: Portland, to: Cleveland, bandwidth: 2.5G}
  - {name: oakland-boston, from: Oakland, to: Boston, bandwidth: 25G}
  - {name: oakland-newark, from: Oakland, to: Newark, bandwidth: 25G}
  - {name: oakland-washington, from: Oakland, to: Washington, bandwidth: 25G}
  - {name: oakland-toronto, from: Oakland, to: Toronto, bandwidth: 10G}
  - {name: oakland-cleveland, from: Oakland, to: Cleveland, bandwidth: 10G}
  - {name: fresno-boston, from: Fresno, to: Boston, bandwidth: 10G}
  - {name: fresno-newark, from: Fresno, to: Newark, bandwidth: 10G}
  - {name: fresno-washington, from: Fresno, to: Washington, bandwidth: 10G}
  - {name: fresno-toronto, from: Fresno, to: Toronto, bandwidth: 2.5G}
  - {name: fresno-cleveland, from: Fresno, to: Cleveland, bandwidth: 2.5G}
  - {name: sacramento-boston, from: Sacramento, to: Boston, bandwidth: 10G}
  - {name: sacramento-newark, from: Sacramento, to: Newark, bandwidth: 10G}
  - {name: sacramento-washington, from: Sacramento, to: Washington, bandwidth: 10G}
  - {name: sacramento-toronto, from: Sacramento, to: Toronto, bandwidth: 2.5G}
  - {name: sacramento-cleveland, from: Sacramento, to: Cleveland, bandwidth: 2.5G}
  - {name: boston-seattle, from: Boston, to: Seattle, bandwidth: 25G}
  - {name: boston-portland, from: Boston, to: Portland, bandwidth: 10G}
  - {name: boston-oakland, from: Boston, to: Oakland, bandwidth: 25G}
  - {name: boston-fresno, from: Boston, to: Fresno, bandwidth: 10G}
  - {name: boston-sacramento, from: Boston, to: Sacramento, bandwidth: 10G}
  - {name: newark-seattle, from: Newark, to: Seattle, bandwidth: 25G}
  - {name: newark-portland, from: Newark, to: Portland, bandwidth: 10G}
  - {name: newark-oakland, from: Newark, to: Oakland, bandwidth: 25G}
  - {name: newark-fresno, from: Newark, to: Fresno, bandwidth: 10G}
  - {name: newark-sacramento, from: Newark, to: Sacramento, bandwidth: 10G}
  - {name: washington-seattle, from: Washington, to: Seattle, bandwidth: 25G}
  - {name: washington-portland, from: Washington, to: Portland, bandwidth: 10G}
  - {name: washington-oakland, from: Washington, to: Oakland, bandwidth: 25G}
  - {name: washington-fresno, from: Washington, to: Fresno, bandwidth: 10G}
  - {name: washington-sacramento, from: Washington, to: Sacramento, bandwidth: 10G}
  - {name: toronto-seattle, from: Toronto, to: Seattle, bandwidth: 10G}
  - {name: toronto-portland, from: Toronto, to: Portland, bandwidth: 2.5G}
  - {name: toronto-oakland, from: Toronto, to: Oakland, bandwidth: 10G}
  - {name: toronto-fresno, from: Toronto, to: Fresno, bandwidth: 2.5G}
  - {name: toronto-sacramento, from: Toronto, to: Sacramento, bandwidth: 2.5G}
  - {name: cleveland-seattle, from: Cleveland, to: Seattle, bandwidth: 10G}
  - {name: cleveland-portland, from: Cleveland, to: Portland, bandwidth: 2.5G}
  - {name: cleveland-oakland, from: Cleveland, to: Oakland, bandwidth: 10G}
  - {name: cleveland-fresno, from: Cleveland, to: Fresno, bandwidth: 2.5G}
  - {name: cleveland-sacramento, from: Cleveland, to: Sacramento, bandwidth: 2.5G}
