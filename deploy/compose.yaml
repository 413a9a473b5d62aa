# Written by `evenkeel compose`, which replaces it unless it was edited (5531ebf73fd7).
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
    labels: {evenkeel.input: "80d1b0d8af2ff5e26e56b16b333f7b76"}
    volumes:
      - coordinator:/var/lib/evenkeel
      - {type: bind, source: ./roster.yaml, target: /etc/evenkeel/roster.yaml, read_only: true}
      - {type: bind, source: ./tls/coordinator, target: /etc/evenkeel/tls, read_only: true}
    ports: ["127.0.0.1:7400:7400"]

  agent-wind:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-wind:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "acacae1814a62226e8b23caf51f104c1"}
    volumes:
      - agent-wind:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-wind.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-wind, target: /etc/evenkeel/tls, read_only: true}

  agent-hydro:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-hydro:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "a2a9dc8bcd1aa300c79d37046dbfbc39"}
    volumes:
      - agent-hydro:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-hydro.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-hydro, target: /etc/evenkeel/tls, read_only: true}

  agent-biomass:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-biomass:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "2a4acca84230debc0e80428ec2c480d8"}
    volumes:
      - agent-biomass:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-biomass.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-biomass, target: /etc/evenkeel/tls, read_only: true}

  agent-coal:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-coal:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "4548a2a2271935a11ffb25c9d5fae263"}
    volumes:
      - agent-coal:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-coal.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-coal, target: /etc/evenkeel/tls, read_only: true}

  agent-gas-north:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-gas-north:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "163d15385411cf5e1c922102909dd27b"}
    volumes:
      - agent-gas-north:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-gas-north.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-gas-north, target: /etc/evenkeel/tls, read_only: true}

  agent-gas-south:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-gas-south:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "102868c33a0e571a3b82a34d6c6cdd0b"}
    volumes:
      - agent-gas-south:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-gas-south.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-gas-south, target: /etc/evenkeel/tls, read_only: true}

  agent-chp:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-chp:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "ee963e18d795d676f571a8285987b34a"}
    volumes:
      - agent-chp:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-chp.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-chp, target: /etc/evenkeel/tls, read_only: true}

  agent-peaker:
    <<: *service
    command: ["agent", "/etc/evenkeel/devices.yaml", "--listen", "0.0.0.0:7401", "--state", "/var/lib/evenkeel", "--advertise", "agent-peaker:7401", "--coordinator", "coordinator:7400", "--tls", "/etc/evenkeel/tls"]
    healthcheck:
      <<: *health
      test: ["CMD", "evenkeel", "health", "127.0.0.1:7401", "--tls", "/etc/evenkeel/tls"]
    labels: {evenkeel.input: "47127df27df7ec7ca156689c3894be4d"}
    volumes:
      - agent-peaker:/var/lib/evenkeel
      - {type: bind, source: ./devices/agent-peaker.yaml, target: /etc/evenkeel/devices.yaml, read_only: true}
      - {type: bind, source: ./tls/agent-peaker, target: /etc/evenkeel/tls, read_only: true}

volumes:
  coordinator:
  agent-wind:
  agent-hydro:
  agent-biomass:
  agent-coal:
  agent-gas-north:
  agent-gas-south:
  agent-chp:
  agent-peaker:
