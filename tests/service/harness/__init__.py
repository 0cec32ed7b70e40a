"""Real cmcrt processes on loopback, and scripted peers for them. bench/service.py uses it too."""
