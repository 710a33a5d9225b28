import assert from 'node:assert/strict';
import fs from 'node:fs';
import {attempt, commitAll, generate, plainProject, refusal, sectionOf} from '../support/generator.js';

const STAGE = 'hooks/stage.js.hbs';

async function scaffolded(line = '') {
  const repo = plainProject();
  await generate(repo, `--tasks 'lint test' ${line}`);
  return repo;
}

describe('running again', () => {
  it('keeps hooks, options and comments added by hand', async () => {
    const repo = await scaffolded();
    repo.edit(
      'Gruntfile.js',
      "'pre-commit': 'lint test'",
      "// Why we lint.\n        'pre-commit': {taskNames: 'lint', link: ['.cache'], files: ['a'].concat('b')} /* end */",
    );
    repo.edit('Gruntfile.js', 'githooks: {\n', "githooks: {\n      mine: {'pre-push': 'deploy'}, // ours\n");
    const text = repo.read('Gruntfile.js');
    await generate(repo);
    assert.equal(repo.read('Gruntfile.js'), text);
    await generate(repo, '--tasks test');
    assert.equal(repo.read('Gruntfile.js'), text.replace("taskNames: 'lint'", "taskNames: 'test'"));
  });

  it("keeps the user's entries, comments and encoding in update.json", async () => {
    const repo = await scaffolded();
    const entry = '  {"file": ".\\\\db\\schema.sql", "command": "make"}, // the database\r\n';
    const encode = (text) => Buffer.from(`\uFEFF[\r\n  /* first */\r\n${text}]`, 'utf16le');
    repo.write({'hooks/data/update.json': encode(entry)});
    await generate(repo);
    assert.deepEqual(fs.readFileSync(repo.path('hooks/data/update.json')), encode(entry));
    await generate(repo, `--watch 'a=b'`);
    assert.deepEqual(
      fs.readFileSync(repo.path('hooks/data/update.json')),
      encode(`${entry}  {"file": "a", "command": "b"},\r\n`),
    );
  });

  it('converts the language, leaves no stale file, and runs only the new hook, once', async () => {
    const repo = await scaffolded();
    repo.grunt();
    await generate(repo, '--language sh');
    assert.deepEqual(repo.files(), (await scaffolded('--language sh')).files());
    assert.deepEqual(commitAll(repo), ['lint', 'test']);
  });

  it('reads the stored language in any letter case', async () => {
    const repo = plainProject({'.yo-rc.json': {'generator-githooks': {language: 'SH'}}});
    await generate(repo);
    assert.ok(repo.has('hooks/stage.sh.hbs'));
  });

  it('never discards an edited template, on a change of language or with --remove', async () => {
    const repo = await scaffolded();
    const edited = repo.edit(STAGE, /$/, '// mine\n').read(STAGE);
    assert.match(await generate(repo, '--language sh'), /stage\.js\.hbs is no longer used\. It has your edits/);
    assert.match(await generate(repo, '--remove'), /stage\.js\.hbs is no longer used/);
    assert.deepEqual(Object.keys(repo.at('hooks').files()), ['stage.js.hbs']);
    assert.equal(repo.read(STAGE), edited);
  });

  it('keeps the templates in force until a section that it cannot edit is changed by hand', async () => {
    const repo = await scaffolded();
    const section = JSON.stringify(JSON.stringify(sectionOf(repo)));
    repo.write({
      'Gruntfile.js': `module.exports = function (grunt) {
  grunt.config.set('githooks', JSON.parse(${section}));
  require('./hooks/lib/githooks.cjs')(grunt);
};`,
    });
    assert.match((await attempt(repo, '--language sh')).error, /Make these changes by hand/);
    assert.ok(repo.has(STAGE) && repo.has('hooks/stage.sh.hbs'));
  });

  it("overwrites no file of the user's that has the name of one of ours", async () => {
    const repo = await scaffolded();
    assert.match(
      await refusal(plainProject({'hooks/lib/hook.sh': 'mine\n'})),
      /hooks\/lib\/hook\.sh is one of your own files/,
    );
    repo.write({'hooks/lib/hook.sh': '', 'hooks/run.js.hbs': 'mine\n', 'hooks/run.js.hbs.merge': 'mine too\n'});
    assert.match(await refusal(repo, 'hook pre-push --tasks test'), /run\.js\.hbs\.merge is one of your own files/);
    await generate(repo, 'hook pre-push --tasks test --force');
    assert.deepEqual(
      ['yours', 'merge'].map((ending) => repo.read(`hooks/run.js.hbs.${ending}`)),
      ['mine\n', 'mine too\n'],
    );
    assert.notEqual(repo.read('hooks/lib/hook.sh'), '');
  });

  it("keeps the user's ignore lines that follow ours, with --remove", async () => {
    const repo = plainProject({'.gitignore': 'node_modules/\nlib\n', '.prettierignore': 'a\r\n', '.prettierrc': '{}'});
    await generate(repo);
    repo
      .edit('.gitignore', /$/, '/hooks/secret\n!/hooks/mine.js\n')
      .edit('.prettierignore', /$/, '/hooks/use.js\r\n/Gruntfile.js\r\n');
    await generate(repo, '--remove');
    assert.equal(repo.read('.gitignore'), 'node_modules/\nlib\n/hooks/secret\n!/hooks/mine.js\n');
    assert.equal(repo.read('.prettierignore'), 'a\r\n/hooks/use.js\r\n/Gruntfile.js\r\n');
  });

  it('takes --hooks as the whole set', async () => {
    const repo = await scaffolded();
    await generate(repo, '--hooks pre-push');
    assert.deepEqual(Object.keys(sectionOf(repo)), ['options', 'run']);
    assert.ok(!repo.has(STAGE));
  });

  it('takes the whole scaffold out with --remove', async () => {
    const repo = await scaffolded('--checks whitespace,no-wip');
    repo.grunt();
    await generate(repo, '--remove');
    assert.equal(repo.sh('git status --porcelain; ls .git/hooks | grep -v sample; ls -d hooks 2>/dev/null; true'), '');
  });
});
