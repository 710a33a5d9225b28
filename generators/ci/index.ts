// `yo githooks:ci SERVICE`
import {namesIn} from '../../runtime/model/variables.js';
import {addWorkflow, CI_HOOKS, hooksInWorkflow, removeWorkflow} from '../../src/core/plan/integrations/ci.js';
import {baseFileOf, INTEGRATIONS} from '../../src/core/plan/integrations/places.js';
import {Problem, suggest} from '../../src/core/problem.js';
import {jobOf} from '../../src/project/integrations.js';
import {IntegrationGenerator, type Request} from '../integration.js';

async function askHooks({name, flags, ask, site, draft, hooks}: Request): Promise<string[]> {
  const usable = CI_HOOKS.filter((hook) => hooks.includes(hook));
  if (usable.length === 0)
    throw new Problem(`this project has none of ${CI_HOOKS.join(', ')}.`, 'Add one with `yo githooks:hook`.');
  const present = hooksInWorkflow(draft.read(baseFileOf(name, site))).filter((hook) => usable.includes(hook));
  const chosen =
    flags.hooks === undefined
      ? await ask({
          type: 'checkbox',
          name: 'hooks',
          message: 'Which hooks should it run?',
          why: 'Each checks what a branch has changed. Leave out what another job runs.',
          choices: usable.map((value) => ({value, name: value})),
          default: present.length > 0 ? present : usable,
        })
      : namesIn(flags.hooks);
  const unknown = chosen.find((hook) => !usable.includes(hook));
  if (unknown) throw new Problem(`this project has no hook "${unknown}" that CI can run.`, suggest(unknown, usable));
  if (chosen.length === 0) throw new Problem('a workflow needs at least one hook.', suggest('', usable));
  return usable.filter((hook) => chosen.includes(hook));
}

export default class CiGenerator extends IntegrationGenerator {
  protected readonly command = 'ci';

  async writing(): Promise<void> {
    await this.integrate();
  }

  protected async _plan(request: Request): Promise<string> {
    const {name, flags, project, site, draft} = request;
    if (flags.remove) return (removeWorkflow(draft, name, site, Boolean(flags.force)), '');
    const hooks = await askHooks(request);
    addWorkflow(draft, name, site, jobOf(project, site, hooks), Boolean(flags.force));
    return `${INTEGRATIONS.ci[name]!.title} will run ${hooks.join(', ')} on what each branch changes.`;
  }
}
