# A coordinator and any number of workers on one host; docs/deployment.md has the commands.
# Their network is private to the project and the port is published on loopback, so they use tokens
# without TLS.
version: "3.8"

# The services share a build but not a tag, as two builds that write one tag at once can fail.
x-cmcrt: &cmcrt
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  read_only: true

services:
  coordinator:
    <<: *cmcrt
    image: cmcrt
    command: [coordinator, --listen, "0.0.0.0:7151", --state, /var/lib/cmcrt, --threads, "0",
              --insecure]
    environment:
      CMCRT_USER_TOKEN: ${CMCRT_USER_TOKEN:?set it in .env}
      CMCRT_WORKER_TOKEN: ${CMCRT_WORKER_TOKEN:?set it in .env}
      CMCRT_TOKEN: ${CMCRT_USER_TOKEN}  # For the health check, and `exec coordinator cmcrt ...`.
      CMCRT_SERVER: 127.0.0.1:7151
    ports:
      - 127.0.0.1:7151:7151
    volumes:
      - state:/var/lib/cmcrt
    healthcheck:
      test: [CMD, cmcrt, jobs]
      interval: 30s

  worker:
    <<: *cmcrt
    image: cmcrt-worker
    command: [worker, --server, "coordinator:7151", --threads, "${CMCRT_THREADS:-1}", --insecure]
    environment:
      CMCRT_TOKEN: ${CMCRT_WORKER_TOKEN}

volumes:
  state:
