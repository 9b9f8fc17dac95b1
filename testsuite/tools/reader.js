// Follows a reference in the site at the address given, edits book.tex, and prints what the browser shows.
// @ts-check
const fs = require("fs");
const { execSync } = require("child_process");
const puppeteer = require("puppeteer-core");

/** @param {string} address */
async function read(address) {
  const executablePath = execSync("command -v chromium").toString().trim();
  const browser = await puppeteer.launch({ executablePath, args: ["--no-sandbox", "--disable-background-networking"] });
  try {
    const page = await browser.newPage();
    await page.goto(`${address}book--near.html`);
    await Promise.all([page.waitForNavigation(), page.click("main p a")]);
    console.log(page.url().slice(address.length));
    console.log(await page.evaluate(async () => [...(await document.fonts.ready)].map((font) => font.status).join(" ")));
    fs.writeFileSync("book.tex", fs.readFileSync("book.tex", "utf8").replace("Before", "After"));
    const word = await page.waitForFunction(() => document.querySelector("main")?.innerText.match(/After/)?.[0]);
    console.log(await word.jsonValue());
  } finally {
    await browser.close();
  }
}

read(process.argv[2]);
