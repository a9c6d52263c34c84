import 'glsl-multiview/auto';

import './webgl1.js';
