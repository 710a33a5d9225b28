// `yo githooks:ci` and `yo githooks:agent`.
import assert from 'node:assert/strict';
import YAML from 'yaml';
import {attempt, BIN, generate, plainProject, refusal} from '../support/generator.js';
import {reusable, scaffold, target} from '../support/project.js';
import {isInstalled, ROOT} from '../support/repo.js';
import {reportingProject} from '../support/reporting.js';

const WORKFLOW = '.github/workflows/githooks.yml';
const JOB = '.gitlab/githooks.yml';
const fresh = reusable(() => reportingProject(undefined, {install: false}));

async function assertReversible(repo, line) {
  const before = repo.files();
  assert.match(await generate(repo, `${line} --dry-run`), /^\+\+\+ b\//m);
  assert.deepEqual(repo.files(), before);
  await generate(repo, line);
  const added = repo.files({times: true});
  assert.match(await generate(repo, line), /No file needs to change/);
  assert.deepEqual(repo.files({times: true}), added);
  await generate(repo, `${line} --remove`);
  assert.deepEqual(repo.files(), before);
  return added;
}

describe('githooks:agent', () => {
  const PLACES = {
    claude: ['.claude/settings.json', ({hooks}) => hooks.Stop[0].hooks[0]],
    codex: ['.codex/hooks.json', ({hooks}) => hooks.Stop[0].hooks[0]],
    cursor: ['.cursor/hooks.json', ({version, hooks}) => version === 1 && hooks.stop[0]],
    copilot: ['.github/hooks/githooks.json', ({version, hooks}) => version === 1 && hooks.agentStop[0]],
  };

  it("writes each agent's settings, and takes them out again", async () => {
    const repo = fresh();
    for (const [agent, [file, entryIn]] of Object.entries(PLACES)) {
      const {content} = (await assertReversible(repo, `agent ${agent}`))[file];
      assert.equal(content, `${JSON.stringify(JSON.parse(content), null, 2)}\n`);
      const entry = entryIn(JSON.parse(content));
      assert.match(entry.command, new RegExp(` agent ${agent};`));
      assert.equal(entry.timeout ?? entry.timeoutSec, 600);
    }
  });

  it('gives back a file however it was written', async () => {
    const repo = fresh();
    const own = '{"hooks": [{"type": "command", "command": "say done"}]}';
    const tabs = `\uFEFF{\r\n\t// mine\r\n\t"hooks": {\r\n\t\t"Stop": [\r\n\t\t\t${own}\r\n\t\t]\r\n\t}\r\n}`;
    for (const text of ['{}', '{"model": "x", "hooks": {"Stop": []}}\n', tabs])
      await assertReversible(repo.write({'.claude/settings.json': text}), 'agent claude');
  });

  it("keeps the user's later edits, also when it is removed", async () => {
    const repo = fresh().write({'.claude/settings.json': {model: 'x'}});
    assert.equal((await attempt(repo, 'agent', {})).asked.agent.default, 'claude');
    repo.edit('.claude/settings.json', '600', '900').edit('.claude/settings.json', '"x"', '"y"');
    assert.match(await generate(repo, 'agent'), /No file needs to change/);
    repo.sh(`${BIN} agent claude --remove --yes`);
    assert.equal(repo.read('.claude/settings.json'), '{\n  "model": "y"\n}\n');
  });

  it('refuses what it cannot serve', async () => {
    const repo = fresh().write({'.cursor/hooks.json': '{\n"version": }', '.codex/hooks.json': {hooks: []}});
    assert.match(await refusal(repo, 'agent cursor'), /hooks.json, line 2: not valid JSON/);
    assert.match(await refusal(repo, 'agent codex'), /"hooks" must be an object/);
    assert.match(await refusal(repo, 'agent claud'), /Did you mean "claude"/);
    assert.match(await refusal(repo, 'agent'), /name the agent/);
    assert.match(await refusal(plainProject(), 'agent claude'), /no hooks set up/);
  });
});

describe('githooks:ci', () => {
  it('writes a workflow with the least permissions', async () => {
    const repo = fresh().write({'.nvmrc': '22\n', 'package-lock.json': {}});
    const {content} = (await assertReversible(repo, 'ci github'))[WORKFLOW];
    const {on, permissions, jobs} = YAML.parse(content);
    assert.deepEqual([Object.keys(on), permissions], [['pull_request', 'merge_group', 'push'], {contents: 'read'}]);
    const [checkout, node, ...scripts] = jobs.githooks.steps;
    assert.deepEqual(checkout.with, {'fetch-depth': 0, 'persist-credentials': false});
    assert.deepEqual([node.with, scripts[0].run], [{'node-version-file': '.nvmrc', cache: 'npm'}, 'npm ci\n']);
    assert.ok(scripts.every(({run}) => !run.includes('${{')));
  });

  it('writes one that actionlint accepts, also for a project below the top', async function () {
    const actionlint = [`${ROOT}/.cache/actionlint/bin/actionlint`, 'actionlint'].find(isInstalled) ?? this.skip();
    const repo = fresh();
    const web = scaffold(repo.at('my: web'), target('stage', {'pre-commit': 'check'}), {files: {'yarn.lock': ''}});
    for (const folder of [repo, web]) await generate(folder, 'ci github');
    assert.match(repo.sh('cat .github/workflows/githooks-*'), /working-directory: "my: web"\n.*yarn install --frozen/s);
    repo.sh('"$1"', {}, [actionlint]);
  });

  it("follows the project's package manager, and merges that with the user's edits", async () => {
    const repo = fresh();
    await generate(repo, 'ci github');
    repo.edit(WORKFLOW, 'ubuntu-latest', 'self-hosted').write({'pnpm-lock.yaml': "lockfileVersion: '6.0'\n"});
    assert.match(await generate(repo, 'ci github'), /Merged the new version/);
    assert.match(repo.read(WORKFLOW), /self-hosted.*pnpm@8\n +pnpm install --frozen-lockfile/s);
    repo.edit(WORKFLOW, 'pnpm@8', 'pnpm@8.1').edit('package.json', '{', '{"packageManager": "pnpm@9.1.0",');
    assert.match(await refusal(repo, 'ci github'), /conflict with the new version/);
    assert.match(await refusal(repo, 'ci github --remove'), /edits of your own/);
    assert.match(await refusal(repo, 'ci github --hooks pre-push'), /no hook "pre-push"/);
    await generate(repo, 'ci github --force');
    assert.match(repo.read(WORKFLOW), /self-hosted.*corepack enable/s);
  });

  it("joins a project's own GitLab pipeline, and starts no other", async () => {
    const repo = fresh();
    const added = async () => {
      const files = await assertReversible(repo, 'ci gitlab');
      const {stage, rules} = YAML.parse(files[JOB].content).githooks;
      return [YAML.parse(files['.gitlab-ci.yml'].content).include, stage, rules.length];
    };
    assert.deepEqual(await added(), [[{local: JOB}], 'test', 3]);
    repo.write({'.gitlab-ci.yml': 'stages: [check]\nlint:\n  script: !reference [.a, b]\n'});
    assert.deepEqual(await added(), [[{local: JOB}], 'check', 1]);
    repo.write({'.gitlab-ci.yml': '# Ours\ninclude:\n  - a.yml\n\nlint:\n  only: [merge_requests]\n'});
    assert.deepEqual(await added(), [['a.yml', {local: JOB}], 'test', 3]);
  });

  it('is mentioned by the wizard, which adds nothing unasked', async () => {
    const repo = plainProject({'.github/workflows/test.yml': 'on: push\n', 'CLAUDE.md': ''});
    const output = await generate(repo, '--tasks lint');
    assert.deepEqual(output.match(/yo githooks:(ci|agent) \w+/g), [
      'yo githooks:ci github',
      'yo githooks:agent claude',
    ]);
    assert.ok(!repo.has(WORKFLOW) && !repo.has('.claude'));
  });
});
