# Written by `evenkeel compose`, which replaces it unless it was edited (5617f1b0ed15).
x-service: &service
  image: "evenkeel"
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # On a lossy link, TCP would otherwise double its wait with every lost packet.
  sysctls: {net.ipv4.tcp_thin_linear_timeouts: 1}
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}

x-health: &health
  interval: 5s
  timeout: 5s
  retries: 3
  start_period: 20s

services:
  coordinator:
    <<: *service
    command: ["coordinator", "/etc/evenkeel/roster.yaml", "--listen", "0.0.0.0:7400", "--state", "/var/lib/evenkeel", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7400", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "6d2f7d14470bf04850f6cf78edf59472"}
    volumes:
      - coordinator:/var/lib/evenkeel
      - {type: bind, source: ./roster.yaml, target: /etc/evenkeel/roster.yaml, read_only: true}
      - {type: bind, source: ./tls/coordinator, target: /etc/evenkeel/tls, read_only: true}
    ports: ["127.0.0.1:7400:7400"]

  agent-north:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-north:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "0b62a309f476df63836a7118c7f9f511"}
    volumes:
      - agent-north:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-north.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./devices/agent-north.csv, target: /etc/evenkeel/agent-north.csv, read_only: true}
      - {type: bind, source: ./tls/agent-north, target: /etc/evenkeel/tls, read_only: true}

  agent-east:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-east:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "ad57040721309a7efa9e543a78f5ac1a"}
    volumes:
      - agent-east:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-east.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./devices/agent-east.csv, target: /etc/evenkeel/agent-east.csv, read_only: true}
      - {type: bind, source: ./tls/agent-east, target: /etc/evenkeel/tls, read_only: true}

  agent-south:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-south:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "da0d8d2a008d704e9140184e9f81aa3a"}
    volumes:
      - agent-south:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-south.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./devices/agent-south.csv, target: /etc/evenkeel/agent-south.csv, read_only: true}
      - {type: bind, source: ./tls/agent-south, target: /etc/evenkeel/tls, read_only: true}

  agent-west:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-west:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "c9f39a57439d513fb4ccdfc0721442df"}
    volumes:
      - agent-west:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-west.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./devices/agent-west.csv, target: /etc/evenkeel/agent-west.csv, read_only: true}
      - {type: bind, source: ./tls/agent-west, target: /etc/evenkeel/tls, read_only: true}

volumes:
  coordinator:
  agent-north:
  agent-east:
  agent-south:
  agent-west:
