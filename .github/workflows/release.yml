# Keeps a pull request that versions the packages. It publishes only once the repository has the variable NPM_REGISTRY
# and the secret NPM_TOKEN: see docs/releasing.md.
name: Release

on:
  push:
    branches: [main]

concurrency: release

permissions:
  contents: write
  pull-requests: write

jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run
      - run: npm run round-trip
      - run: npm run check-install
      - if: vars.NPM_REGISTRY != ''
        uses: actions/setup-node@v4
        with:
          registry-url: ${{ vars.NPM_REGISTRY }}
          scope: "@headrace"
      - uses: changesets/action@v1
        with:
          version: npm run version-packages
          publish: ${{ vars.NPM_REGISTRY != '' && 'npm run release' || '' }}
          commit: Version the packages
          title: Version the packages
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
