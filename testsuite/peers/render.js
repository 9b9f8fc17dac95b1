// `node render.js NAME` does what `mathc --batch` does, with the renderer of that name.
// @ts-check
const fs = require("fs");

/** @type {Record<string, () => (input: string, display: boolean) => string>} */
const RENDERERS = {
  katex: () => (input, displayMode) => require("katex").renderToString(input, { displayMode, strict: false }),
  temml: () => (input, displayMode) => require("temml").renderToString(input, { displayMode, throwOnError: true }),
  mathjax: () => {
    const adaptor = require("mathjax-full/js/adaptors/liteAdaptor.js").liteAdaptor();
    require("mathjax-full/js/handlers/html.js").RegisterHTMLHandler(adaptor);
    const packages = require("mathjax-full/js/input/tex/AllPackages.js").AllPackages;
    const document = require("mathjax-full/js/mathjax.js").mathjax.document("", {
      InputJax: new (require("mathjax-full/js/input/tex.js").TeX)({ packages }),
      OutputJax: new (require("mathjax-full/js/output/svg.js").SVG)({ fontCache: "local" }),
    });
    return (input, display) => adaptor.outerHTML(document.convert(input, { display }));
  },
};

const render = RENDERERS[process.argv[2]]();
for (const line of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
  const { input, display } = JSON.parse(line);
  /** @type {string | null} */
  let output = null;
  try {
    output = render(input, display);
  } catch {
    // As in mathc, a formula that fails has no output.
  }
  fs.writeSync(1, JSON.stringify({ output }) + "\n");
}
