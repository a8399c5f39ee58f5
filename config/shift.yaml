# A day's work: orders keep arriving, stock is reordered and put away, and robots charge.
#   rmfs simulate --config config/shift.yaml --until 86400
map: shift
robots: 32
disturb: 0.02
arrivals:
  per_hour: 360  # about 80% of what four pickers can do
  hours: 24
  skus: 200
stock:
  parking: demand
replenishment:
  enabled: true
  storage: affinity
  reorder_point: 0.95
battery:
  enabled: true
