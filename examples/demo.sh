#!/usr/bin/env bash
# Replays the day of microgrid.yaml on a cluster of processes, and changes its inputs twice.
#
#   examples/demo.sh [PROGRAM [SPEED]]
set -euo pipefail
evenkeel=${1:-build/evenkeel}
speed=${2:-3600}
log=$(mktemp)

"$evenkeel" run "$(dirname "$0")/microgrid.yaml" --serve --speed "$speed" \
  >/dev/null 2>"$log" &
cluster=$!
trap 'kill $cluster 2>/dev/null; wait; rm -f "$log"' EXIT
until address=$(grep -oP 'listening on \K\S+' "$log"); do
  kill -0 $cluster 2>/dev/null || { cat "$log" >&2; exit 1; }
  sleep 0.05
done

update() {
  printf '\n$ evenkeel set %s\n' "$*"
  "$evenkeel" set "$@" --coordinator "$address"
  echo
}

echo "A spring day on a farm, with a process for each device. Each line is what the devices do from"
echo "then on: kW supplied, or drawn if negative, at a price in euros a kWh."
echo
"$evenkeel" watch --coordinator "$address" --periods 11
printf '\nClouds come, and cut the solar forecast for four hours.\n'
update roof 'available=[6,4,4,8]'
"$evenkeel" watch --coordinator "$address" --periods 6
printf '\nBefore the evening peak, the battery measures less than its plan expects.\n'
update battery initial=12
"$evenkeel" watch --coordinator "$address" --periods 7
