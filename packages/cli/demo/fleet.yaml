# The fleet that `mcptt up` loads when it is given no other. Its passwords are public, so it runs only on loopback.
domain: mcptt.test
users:
  - { id: sip:dispatch@mcptt.test, name: Dispatch, password: demo }
  - { id: sip:engine-1@mcptt.test, name: Engine 1, password: demo }
  - { id: sip:engine-2@mcptt.test, name: Engine 2, password: demo }
  - { id: sip:ladder-1@mcptt.test, name: Ladder 1, password: demo }
groups:
  - id: sip:fire@mcptt.test
    name: Fire
    kind: prearranged
    allow: [getting-affiliation-list]
    members:
      - { id: sip:dispatch@mcptt.test, priority: 7 }
      - sip:engine-1@mcptt.test
      - sip:engine-2@mcptt.test
      - sip:ladder-1@mcptt.test
aliases:
  - { id: sip:duty-officer@mcptt.test, users: [sip:dispatch@mcptt.test, sip:engine-1@mcptt.test], maxActive: 1 }
