packages:
  - packages/*
# Scripts run on the Node of the `node` package. Without this, an older host
# Node makes pnpm skip the optional nats-server package, which asks for 22.
nodeVersion: 24.21.0
verifyDepsBeforeRun: install
allowBuilds:
  # Install-time analytics, which the AsyncAPI parser of the tests brings along.
  "@scarf/scarf": false
  node: true
