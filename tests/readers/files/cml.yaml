lab: {title: Core}
nodes:
  - id: n0
    label: ams
    node_definition: iosv
    configuration: |
      interface Loopback0
       ip address 10.255.0.1 255.255.255.255
      interface Gi0/0
       ip address 10.1.0.1 255.255.255.0
       ip ospf cost 10
    interfaces: [{id: i0, label: GigabitEthernet0/0}, {id: i1, label: GigabitEthernet0/1}]
  - id: n1
    label: bru
    node_definition: iosxrv
    configuration:
      - name: config
        content: |
          router ospf 1
           area 0
            interface GigabitEthernet0/0/0/0
             cost 20
    interfaces: [{id: i0, label: GigabitEthernet0/0/0/0}]
  - {id: n2, label: switch, node_definition: unmanaged_switch, interfaces: [{id: i0, label: port0}, {id: i1, label: port1}]}
  - {id: n3, label: outside, node_definition: external_connector, interfaces: [{id: i0, label: port}]}
links:
  - {id: l0, n1: n0, i1: i0, n2: n2, i2: i0}
  - {id: l1, n1: n2, i1: i1, n2: n1, i2: i0}
  - {id: l2, n1: n0, i1: i1, n2: n3, i2: i0}
