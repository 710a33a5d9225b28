// `yo githooks:agent NAME`
import fs from 'node:fs';
import path from 'node:path';
import {addStopHook, removeStopHook} from '../../src/core/plan/integrations/agent.js';
import {INTEGRATIONS} from '../../src/core/plan/integrations/places.js';
import {Problem} from '../../src/core/problem.js';
import {jsonStyle} from '../../src/core/syntax/data.js';
import {IntegrationGenerator, type Request} from '../integration.js';

export default class AgentGenerator extends IntegrationGenerator {
  protected readonly command = 'agent';

  async writing(): Promise<void> {
    await this.integrate();
  }

  protected async _plan({name, flags, project, site, draft, hooks}: Request): Promise<string> {
    const manifest = path.join(project.dir, 'package.json');
    const style = jsonStyle(fs.existsSync(manifest) ? fs.readFileSync(manifest, 'utf8') : '');
    if (flags.remove) return (removeStopHook(draft, name, site, style), '');
    if (!hooks.includes('pre-commit'))
      throw new Problem('this project has no pre-commit hook.', 'Add one with `yo githooks:hook pre-commit`.');
    addStopHook(draft, name, site, style, Boolean(flags.force));
    const trust = name === 'codex' ? ' Codex runs a new hook only once you have trusted it there.' : '';
    return `From its next session on, pre-commit checks ${INTEGRATIONS.agent[name]!.title}'s work whenever it stops.${trust}`;
  }
}
