# Laid over compose.yaml, this gives both agents the GPU.
x-gpu: &gpu
  build: {target: agent-cuda}
  environment:
    FLAGS: --device cuda ${MMQ_AGENT_FLAGS:-}
  volumes: ["pytorch:/cache"]
  deploy:
    resources:
      reservations:
        devices:
          - {driver: nvidia, count: 1, capabilities: [gpu]}

services:
  agent-0: *gpu
  agent-1: *gpu

volumes:
  pytorch: {}
