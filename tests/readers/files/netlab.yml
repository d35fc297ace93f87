module: [ospf]
nodes:
  a:
  b-1:
  c: {loopback.ipv4: 10.255.0.3/32}
  d:
    ospf: {area: 1}
links:
  core:
    - a: {ospf.cost: 10}
      b-1:
      ospf: {cost: 20}
    - group: slow
      ospf.cost: 5
      members: [b-1-c]
  edge:
    - interfaces: [c, {node: d, ifname: eth7}]
      ospf.area: 0.0.0.1
      ospf.cost: 3
    - {a: , d: , disable: true}
    - d
