// Builds the package. For a global install from a Git URL, npm leaves out the dev dependencies that the build needs.
import {execSync} from 'node:child_process';
import fs from 'node:fs';

const run = (line) => execSync(line, {stdio: 'inherit'});

if (!fs.existsSync('node_modules/tsx'))
  run('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts');
run('npm run build --global=false');
