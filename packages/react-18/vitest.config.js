import { createRequire } from 'node:module';
import { dirname } from 'node:path';

const require = createRequire(import.meta.url);
const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

export default {
  root: folderOf('@mailinlay/react-email'),
  resolve: { alias: { react: folderOf('react'), 'react-dom': folderOf('react-dom') } },
  test: {
    testTimeout: 60_000,
    env: { REACT_MAJOR: '18' },
    // Left to Node, React Email would find the React 19 beside it.
    server: { deps: { inline: [/node_modules\/@?react-email/] } },
  },
};
