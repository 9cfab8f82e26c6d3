name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      # The browser tests build the site, so the one that is published is one that passed.
      - run: python tasks.py test
      - if: matrix.os == 'ubuntu-latest' && matrix.python == '3.13'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python tasks.py oldest

  # Publishing does not wait for this: on a new Python, a library's warning can fail a test.
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.15"
      - run: python tasks.py wheels
      - if: ${{ !cancelled() }}
        run: python tasks.py test

  colab:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python tasks.py colab

  pages:
    if: github.ref == 'refs/heads/main'
    needs: [test, colab]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

  live:
    if: github.ref == 'refs/heads/main'
    needs: [test, colab]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --constraint constraints.txt .
      - run: python tools/live_copy.py "$RUNNER_TEMP/live" "$GITHUB_SHA"
      - name: Replace the branch that Binder and Colab open
        run: |
          test -d "$RUNNER_TEMP/live" || exit 0
          export GIT_DIR="$PWD/.git" GIT_WORK_TREE="$RUNNER_TEMP/live"
          GIT_COMMITTER_NAME="$(git log -1 --format=%cn)" GIT_COMMITTER_EMAIL="$(git log -1 --format=%ce)"
          export GIT_COMMITTER_NAME GIT_COMMITTER_EMAIL
          export GIT_AUTHOR_NAME="$GIT_COMMITTER_NAME" GIT_AUTHOR_EMAIL="$GIT_COMMITTER_EMAIL"
          cd "$GIT_WORK_TREE"
          git add --all
          commit=$(git commit-tree "$(git write-tree)" -m "Publish the notebooks of $GITHUB_SHA")
          git push --force origin "$commit:refs/heads/live"
