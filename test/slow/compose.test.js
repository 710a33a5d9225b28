import assert from 'node:assert/strict';
import {pathToFileURL} from 'node:url';
import {commitAll, GRUNTFILE, plainProject} from '../support/generator.js';
import {ROOT} from '../support/repo.js';

const moduleAt = (name) => JSON.stringify(pathToFileURL(`${ROOT}/node_modules/${name}/dist/index.js`));

/** Stands where yo would, and runs a parent that writes its files after we have been started. */
const yo = (options) => `
import Generator from ${moduleAt('yeoman-generator')};
import {createEnv} from ${moduleAt('yeoman-environment')};
class Parent extends Generator {
  async initializing() {
    await this.composeWith(${JSON.stringify(`${ROOT}/dist/generators/app/index.js`)}, ${JSON.stringify(options)});
  }
  default() {
    this.queueTask({queueName: 'writing', taskName: 'late', method: () => {
      this.fs.write('Gruntfile.js', ${JSON.stringify(GRUNTFILE)});
      this.packageJson.merge({name: 'parent', private: true});
      this.config.set('early', true);
    }});
  }
  end() {
    this.config.set('late', true);
  }
}
const env = createEnv();
env.register(Parent, {namespace: 'parent:app', resolved: process.argv[1]});
await env.run('parent:app', {skipInstall: true}).catch((error) => (console.error(error.message), process.exit(1)));
`;

function underParent(options) {
  const repo = plainProject({'Gruntfile.js': undefined, 'package.json': undefined});
  repo.write({'../bin/package.json': {type: 'module'}, '../bin/yo': yo(options)});
  return [repo, 'node ../bin/yo ./generators/app --flavour=plain --remove'];
}

describe('composed with another generator', () => {
  it("sees the parent's files, keeps both sets of edits, and takes skipInstall but no flag of the parent's", () => {
    const [repo, line] = underParent({yes: true, language: 'sh'});
    assert.match(repo.sh(line), /Once you have run `npm install`/);
    assert.ok(!repo.has('package-lock.json') && repo.has('hooks/stage.sh.hbs'));
    assert.match(repo.read('package.json'), /"name": "parent".*grunt githooks/s);
    const {'generator-githooks': ours, ...others} = JSON.parse(repo.read('.yo-rc.json'));
    assert.deepEqual([ours.language, Object.values(others)], ['sh', [{early: true, late: true}]]);
    assert.deepEqual(commitAll(repo), ['lint']);
  });

  it('refuses a bad option before either has written', () => {
    const [repo, line] = underParent({yes: true, hooks: 'pre-comit'});
    assert.match(repo.fails(line), /unknown hook "pre-comit"/);
    assert.deepEqual(Object.keys(repo.files()), ['.gitignore']);
  });
});
