# What the planner would assign. The order manager checks it against the present state.
# The new assignments of one order are committed together or not at all; those for one station share a tote.

int64 proposal_id
Assignment[] assignments
