const page = (attributes: string, css = '') =>
  `<!doctype html><style>${css}</style><div><img ${attributes} alt=""> Text</div>Text`;

const DENSE = 'src="a@2x.png"';
const BOTH = 'src="a.png" srcset="a.png 1x, a@2x.png 2x"';

/** Each has the attribute that its `img` must end up with, if any, and must look as it did. */
export const SIZES: Readonly<Record<string, readonly [html: string, attribute?: string]>> = {
  'an inline width': [page(`${DENSE} style="width:70px"`), 'width="70"'],
  'a width in points, from a rule': [page(DENSE, 'img { width:105pt }'), 'width="140"'],
  'a width that narrow screens change': [
    page(DENSE, 'img { width:70px } @media (max-width:480px) { img { width:auto } }'),
    'width="70"',
  ],
  'a width for narrow screens alone': [page(DENSE, '@media (max-width:480px) { img { width:70px } }')],
  'a width beside a height attribute': [page(`${DENSE} height="100" style="width:70px"`), 'width="70"'],
  'a width, and a height attribute that CSS undoes': [
    page(`${DENSE} height="100" style="width:70px;height:auto"`),
    'width="70"',
  ],
  'a fluid width with a limit': [page(`${DENSE} style="width:100%;max-width:420px"`), 'width="420"'],
  'a fluid width with no limit': [page(`${DENSE} style="width:50%"`)],
  'a limit below its own width': [page(`${DENSE} style="max-width:70px"`), 'width="70"'],
  'a limit above its own width': [page(`${DENSE} style="max-width:200px"`)],
  'a limit on each side': [page(`${DENSE} style="max-width:100px;max-height:50px"`)],
  'a height alone': [page(`${DENSE} style="height:50px"`), 'height="50"'],
  'a density': [page('srcset="a@2x.png 2x"'), 'width="70"'],
  'a density, and a height attribute': [page('srcset="a@2x.png 2x" height="100"'), 'height="100"'],
  'candidates by density, at a fixed width': [page(`${BOTH} style="width:70px"`), 'width="70"'],
  'candidates by density, with no width': [page(BOTH)],
  'candidates by width': [page('srcset="a.png 70w, a@2x.png 140w" sizes="70px"'), 'width="70"'],
};
