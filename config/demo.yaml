# What `make run` shows: 140 orders from a range of 300 SKUs, on the paper's floor. The two files were made by
#   rmfs generate instance --orders 140 --skus 300 --pods 200 --skus-per-pod 4 --seed 1 --out config/demo
orders: demo/orders.csv
inventory: demo/inventory.csv
robots: 12
