// `yo githooks`
import type {Command} from '../../src/core/flags.js';
import {HooksGenerator} from '../base.js';
import {interview} from './interview.js';

export default class AppGenerator extends HooksGenerator {
  protected readonly command: Command = 'app';

  async prompting(): Promise<void> {
    await this.start('Git hooks for your Grunt project!', interview);
  }

  async writing(): Promise<void> {
    await this.write();
  }

  async install(): Promise<void> {
    await this.finish();
  }
}
