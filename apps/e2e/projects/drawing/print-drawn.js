import { draw } from './draw.js';

draw().then((outcomes) => console.log(JSON.stringify(outcomes)));
