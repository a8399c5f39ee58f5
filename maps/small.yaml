# A small floor to try things on: 32 storage places, 2 stations, 3 robots.
name: small
pods: 24
robots: 3
# Waypoints: . floor   P storage place   q queue   S picking station
# Lanes:     > < ^ v one-way   - | two-way
grid: |
  .<.<.<.<.<.<.<.<.<.<.<.<.<S
  v | | | | ^ | | | | ^     ^
  .-P-P-P-P-.-P-P-P-P-.>q>q>q
  v | | | | ^ | | | | ^
  .-P-P-P-P-.-P-P-P-P-.
  v | | | | ^ | | | | ^
  .<.<.<.<.<.<.<.<.<.<.
  v | | | | ^ | | | | ^
  .-P-P-P-P-.-P-P-P-P-.
  v | | | | ^ | | | | ^
  .-P-P-P-P-.-P-P-P-P-.<.<.<S
  v | | | | ^ | | | | ^     ^
  .>.>.>.>.>.>.>.>.>.>.>q>q>q
