// Prints each public command and environment of KaTeX with a formula that uses it, as JSON Lines.
// @ts-check
const fs = require("fs");

/** KaTeX with its private tables added to what it exports. */
const katex = new Function(
  fs.readFileSync(require.resolve("katex").replace(/js$/, "mjs"), "utf8").replace(/^export \{.*$/m, "") +
    "; return {renderToString, symbols, functions: _functions, macros: _macros, environments: _environments}",
)();

/** Uses to try, with NAME for the command. The first that KaTeX accepts is taken. @type {string[]} */
const USES = [
  "a NAME b", "NAME{a}{b}{c}{d}", "NAME(", "a NAME 2pt b", "NAME{red}{blue}{a}", "NAME{2pt}{3pt}", "NAME65",
  "\\sum NAME_a", "\\left( a NAME| b \\right)", "NAME( a \\right)", "\\left( a NAME)", "NAME{}{}{}{}{a}{b}",
  "\\begin{matrix} NAME a \\end{matrix}", "NAME\\foo{a}\\foo", "NAME\\sin{a}\\sin", "NAME\\def\\foo{a}\\foo",
  "NAME{a=b}{c}", "NAME a \\egroup", "\\bgroup a NAME", "NAME a \\endgroup", "\\begingroup a NAME",
  "NAME+{3mu}{1em}", "\\text{NAME{a}}", "\\text{NAME a\\)}",
];

/** @type {Record<string, string>} */
const SPECIAL = {
  "\\verb": "\\verb|a|", "\\begin": "\\begin{matrix}a\\end{matrix}", "\\end": "\\begin{matrix}a\\end{matrix}",
  "\\let": "\\let\\foo=a\\foo", "\\futurelet": "\\futurelet\\foo\\alpha b\\foo", "\\expandafter": "\\expandafter ab", "\\renewcommand": "\\renewcommand\\sin{a}\\sin", "\\char": "\\char65", "\\url": "\\url{a}",
  "\\providecommand": "\\providecommand\\foo{a}\\foo", "\\color": "\\color{red}a",
  "\\textcolor": "\\textcolor{red}{a}", "\\colorbox": "\\colorbox{red}{a}", "\\fcolorbox": "\\fcolorbox{red}{blue}{a}",
};

/** @param {string} formula @returns {boolean} */
function accepts(formula) {
  try {
    katex.renderToString(formula, { displayMode: true, trust: true, strict: false });
    return true;
  } catch {
    return false;
  }
}

/** @param {string} name @param {string[]} formulas */
function print(name, formulas) {
  const formula = formulas.find(accepts);
  if (formula) process.stdout.write(JSON.stringify([name, formula]) + "\n");
}

console.log = console.error = () => {};
const names = [katex.symbols.math, katex.symbols.text, katex.functions, katex.macros].flatMap(Object.keys);
for (const name of [...new Set(names)].filter((name) => /^\\([a-zA-Z]+|.)$/.test(name)).sort()) {
  const uses = katex.symbols.text[name] && !katex.symbols.math[name] ? ["\\text{NAME{}}"] : USES;
  print(name, name in SPECIAL ? [SPECIAL[name]] : uses.map((use) => use.replace("NAME", () => name)));
}
for (const name of Object.keys(katex.environments).sort()) {
  print(name, ["", "{1}", "{c}"].map((value) => `\\begin{${name}}${value} a \\end{${name}}`));
}
