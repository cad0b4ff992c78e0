// tsc writes the scripts of src/viewer to dist/viewer. This puts its pages and stylesheets beside them.

import { cpSync } from 'node:fs';

cpSync('src/viewer', 'dist/viewer', { recursive: true, filter: (path) => !/\.(?:ts|json)$/.test(path) });
