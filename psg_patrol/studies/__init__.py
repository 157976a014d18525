"""Many patrols side by side: the paper's experiments, and the comparison for one site."""
