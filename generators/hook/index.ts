// `yo githooks:hook NAME`
import type {Command} from '../../src/core/flags.js';
import {HooksGenerator} from '../base.js';
import {interview} from './interview.js';

export default class HookGenerator extends HooksGenerator {
  protected readonly command: Command = 'hook';

  async prompting(): Promise<void> {
    await this.start('One Git hook, coming up!', interview);
  }

  async writing(): Promise<void> {
    await this.write();
  }

  async install(): Promise<void> {
    await this.finish();
  }
}
