services:
  mock:
    build: .
    ports: ["127.0.0.1:4010:4010"]
    environment:
      SPECMOCK_LOG: json
      # Calls from outside the container are not loopback, so the admin API needs a token.
      SPECMOCK_ADMIN_TOKEN: ${SPECMOCK_ADMIN_TOKEN:-}
    healthcheck:
      test:
        ["CMD", "node", "-e", "fetch('http://127.0.0.1:4010/__specmock/ready').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 5s
