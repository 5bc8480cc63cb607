name: CI

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Install
        run: if [ -f package-lock.json ]; then npm ci --ignore-scripts; else npm install --ignore-scripts; fi
      - run: npm run typecheck
      - run: npm run lint
      - run: npm test
      # To break the API on purpose, give the pull request the label "breaking".
      - name: Look for breaking changes to the protos
        if: github.event_name == 'pull_request' && !contains(github.event.pull_request.labels.*.name, 'breaking')
        run: make breaking AGAINST="$BASE"
        env:
          BASE: ${{ github.event.pull_request.base.sha }}

  image:
    if: github.ref_type == 'tag'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: read
      packages: write
    steps:
      - uses: actions/checkout@v4
      - uses: docker/login-action@v3
        with:
          registry: ghcr.io
          username: ${{ github.actor }}
          password: ${{ github.token }}
      - name: Build and publish
        run: |
          image="ghcr.io/${GITHUB_REPOSITORY,,}:${GITHUB_REF_NAME#v}"
          docker build --tag "$image" .
          docker push "$image"

  # The README lists the variables and secrets. A language without a repository is built, and not published.
  libraries:
    if: github.ref_type == 'tag'
    needs: check
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - { language: ts, repository: NPM_REPOSITORY }
          - { language: python, repository: PYTHON_REPOSITORY }
          - { language: go, repository: GO_REPOSITORY }
          - { language: java, repository: MAVEN_REPOSITORY }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/setup-go@v5
        if: matrix.language == 'go'
        with:
          go-version: stable
          cache: false
      - name: Install Diecast
        run: npm install --global --ignore-scripts "${DIECAST_PACKAGE:?Set this variable to where npm can get Diecast.}"
        env:
          DIECAST_PACKAGE: ${{ vars.DIECAST_PACKAGE }}
      - name: Build and publish
        run: make sdk LANGUAGES=${{ matrix.language }} VERSION="${GITHUB_REF_NAME#v}"
        env:
          PUBLISH: ${{ vars[matrix.repository] }}
