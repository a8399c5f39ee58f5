"""What happens at stations: which job is at hand, the picker's answers, and when a pod may leave."""
