# The fleet that `mcptt up` loads when it is given no other. Its passwords are public, so it runs only on loopback.
domain: mcptt.test
users:
  - id: sip:dispatch@mcptt.test
    name: Dispatch
    password: demo
    allow:
      - emergency-group-call
      - imminent-peril-call
      - activate-emergency-alert
      - cancel-emergency-alert
      - cancel-group-emergency
      - cancel-imminent-peril
      - private-call
      - private-call-participation
      - automatic-commencement
      - manual-commencement
      - request-first-to-answer-call
      - emergency-private-call
      - cancel-private-emergency-call
      - force-auto-answer
  - id: sip:engine-1@mcptt.test
    name: Engine 1
    password: demo
    allow: &crew
      - emergency-group-call
      - imminent-peril-call
      - activate-emergency-alert
      - cancel-emergency-alert
      - private-call
      - private-call-participation
      - automatic-commencement
      - manual-commencement
      - request-first-to-answer-call
      - emergency-private-call
  - { id: sip:engine-2@mcptt.test, name: Engine 2, password: demo, allow: *crew }
  - { id: sip:ladder-1@mcptt.test, name: Ladder 1, password: demo, allow: *crew }
groups:
  - id: sip:fire@mcptt.test
    name: Fire
    kind: prearranged
    allow:
      &incident [
        getting-affiliation-list,
        MCPTT-emergency-call,
        MCPTT-emergency-alert,
        imminent-peril-call,
        conference-state,
      ]
    members: &everyone
      - { id: sip:dispatch@mcptt.test, priority: 7 }
      - sip:engine-1@mcptt.test
      - sip:engine-2@mcptt.test
      - sip:ladder-1@mcptt.test
  - { id: sip:fireground@mcptt.test, name: Fireground, kind: chat, allow: *incident, members: *everyone }
aliases:
  - { id: sip:duty-officer@mcptt.test, users: [sip:dispatch@mcptt.test, sip:engine-1@mcptt.test], maxActive: 1 }
