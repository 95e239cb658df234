name: test
on: [push]
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npx specmock build --openapi pets.yaml -o mock.js --strict
      - run: node mock.js &
      - run: curl --fail --retry 10 --retry-connrefused --retry-delay 1 http://127.0.0.1:4010/__specmock/ready
      - run: npm test
