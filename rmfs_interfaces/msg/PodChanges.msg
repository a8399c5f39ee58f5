# How the pods differ from those of the files.

PodChange[] changes
