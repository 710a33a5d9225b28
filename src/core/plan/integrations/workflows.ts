// The text of the CI workflow for each service.
import {seenFrom} from '../../../../runtime/model/paths.js';
import {quoteForPeople} from '../../../../runtime/model/quote.js';

/** What a workflow must do for this project. Paths are from the top of the repository. */
export interface Job {
  name: string;
  /** The project's folder, and the one in which its packages are installed. Empty for the top. */
  folder: string;
  installFolder: string;
  /** A version of Node as an image's tag has it, and the file that it is from. */
  node: string;
  nodeFile?: string;
  /** The lines that install the package manager and the packages. */
  install: string[];
  /** What goes before "run HOOK". */
  command: string;
  hooks: string[];
}

/** What a project's own GitLab pipeline has settled. */
export interface Pipeline {
  stage: string;
  hasMergeRequests: boolean;
}

const HEADING =
  '# Runs the Git hooks on what has changed. `yo githooks:ci` keeps your edits when it updates this file.';
const CODE_QUALITY_REPORT = 'gl-code-quality-report.json';

const scalar = (text: string): string => (/^[a-z.][\w./-]*$/i.test(text) ? text : JSON.stringify(text));
const block = (lines: string[], spaces: number): string => lines.join(`\n${' '.repeat(spaces)}`);
const inFolder = (folder: string): string => folder && `\n        working-directory: ${scalar(folder)}`;

export function githubWorkflow({name, folder, installFolder, node, nodeFile, install, command, hooks}: Job): string {
  const version = nodeFile ? `node-version-file: ${scalar(nodeFile)}` : `node-version: ${node}`;
  const cache = install.includes('npm ci') && installFolder === '' ? ['cache: npm'] : [];
  // In one stream, nothing that a task prints can be read after our annotations have begun.
  const runs = hooks.map((hook) => `${command} run ${hook} "$scope" 2>&1`);
  return `${HEADING}
name: ${name}

on:
  pull_request:
  merge_group:
  push:
    branches-ignore:
      - gh-readonly-queue/**

permissions:
  contents: read

jobs:
  githooks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          # --from needs the history back to the merge base.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          ${block([version, ...cache], 10)}
      - name: Install${inFolder(installFolder)}
        run: |
          ${block(install, 10)}
      - name: Run the hooks${inFolder(folder)}
        env:
          QUEUE_BASE: \${{ github.event.merge_group.base_sha }}
          DEFAULT_BRANCH: \${{ github.event.repository.default_branch }}
          BEFORE: \${{ github.event.before }}
        run: |
          # The matchers of setup-node would show each problem a second time.
          printf '::remove-matcher owner=%s::\\n' tsc eslint-stylish eslint-compact
          if [ -n "$GITHUB_BASE_REF" ]; then
            scope="--from=origin/$GITHUB_BASE_REF"
          elif [ -n "$QUEUE_BASE" ]; then
            scope="--from=$QUEUE_BASE"
          elif [ "$GITHUB_REF" != "refs/heads/$DEFAULT_BRANCH" ]; then
            scope="--from=origin/$DEFAULT_BRANCH"
          elif git merge-base "$BEFORE" HEAD >/dev/null 2>&1; then
            scope="--from=$BEFORE"
          else
            # The default branch is new, or a force push has dropped its old tip.
            scope=--all
          fi
          # Detached, as for a pull request, so that no check takes this run for a push to a protected branch.
          git update-ref --no-deref HEAD HEAD
          ${block(runs, 10)}
`;
}

const WITH_MERGE_REQUESTS = [
  '- if: $CI_PIPELINE_SOURCE == "merge_request_event"',
  '- if: $CI_COMMIT_BRANCH && $CI_OPEN_MERGE_REQUESTS',
  '  when: never',
];

export function gitlabWorkflow(job: Job, {stage, hasMergeRequests}: Pipeline): string {
  const {name, folder, installFolder, node, install, command, hooks} = job;
  const go = (from: string, to: string): string[] =>
    from === to ? [] : [`cd ${quoteForPeople(`./${seenFrom(from, to)}`)}`];
  const report = seenFrom(folder, CODE_QUALITY_REPORT);
  // A hook that fails is the last to write the report. GitLab would not notice a failure amid a block.
  const runs = hooks.map((hook) => `${command} run ${hook} "$scope" --format=gitlab --report=${report} || exit 1`);
  return `${HEADING}
${name}:
  stage: ${scalar(stage)}
  image: node:${node}
  rules:
    ${block([...(hasMergeRequests ? WITH_MERGE_REQUESTS : []), '- if: $CI_COMMIT_BRANCH'], 4)}
  variables:
    # --from needs the history back to the merge base.
    GIT_DEPTH: 0
  before_script:
    - |
      ${block([...go('', installFolder), ...install, ...go(installFolder, folder)], 6)}
  script:
    - |
      if [ -n "$CI_MERGE_REQUEST_DIFF_BASE_SHA" ]; then
        scope="--from=\${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}"
      elif [ "$CI_COMMIT_BRANCH" != "$CI_DEFAULT_BRANCH" ]; then
        scope="--from=origin/$CI_DEFAULT_BRANCH"
      elif git merge-base "$CI_COMMIT_BEFORE_SHA" HEAD >/dev/null 2>&1; then
        scope="--from=$CI_COMMIT_BEFORE_SHA"
      else
        # The default branch is new, a force push has dropped its old tip, or no push has started this pipeline.
        scope=--all
      fi
      ${block(runs, 6)}
  artifacts:
    reports:
      codequality: ${CODE_QUALITY_REPORT}
`;
}
