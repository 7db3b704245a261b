"""Deep Q-networks. Only `learner` and `torch_network` need PyTorch."""
