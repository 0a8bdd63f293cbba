import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { htmlReport, regressionTest } from '../../reports/index.js';
import { launchBrowser, measureColors, skipBrowser } from './browser.js';
import { BREAKS, CONTROLS, MARKUP, reportEndingIn } from './hostile.js';
import { accepted, fullReport, passed, violated, violation, write } from './samples.js';

describe.skipIf(skipBrowser)('the HTML report in Chromium', () => {
  let browser;
  let folder;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'panic-check-html-'));
    browser = await launchBrowser();
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  /** Opens the report from a file, offline. `events` has each request, and whatever the page logs or throws. */
  async function open(input, options = {}) {
    const page = await browser.newPage({ offline: true, ...options });
    onTestFinished(() => page.close());
    const events = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    const url = pathToFileURL(join(folder, 'report.html'));
    writeFileSync(url, htmlReport(input));
    await page.goto(url.href);
    return { page, events, url: url.href, texts: (selector) => page.locator(selector).allTextContents() };
  }

  test('needs no other file, and each link leads somewhere in it', async () => {
    const { page, events, url } = await open(fullReport());
    expect(events).toEqual([url]);
    const targets = await page.$$eval('a', (links) => links.map((link) => document.querySelectorAll(link.hash).length));
    expect(new Set(targets)).toEqual(new Set([1]));
  });

  test('has the grade table', async () => {
    const { texts } = await open(violated());
    expect(await texts('.grades tbody tr:last-child > *')).toEqual([
      'pop',
      '✗ violated',
      'strong',
      'corrupt',
      '34',
      'invariant',
    ]);
  });

  test('maps the fault points, with a sign and a colour for each verdict', async () => {
    const { page, texts } = await open([violated(), accepted()]);
    expect(await texts('.tile b')).toEqual(['✓ 1,200', '✗ 28 of 30', '✓ 4', '✓ 1,200', '~ 28 of 30', '✓ 4']);
    const fills = await page.$$eval('.tile', (tiles) => tiles.map((tile) => getComputedStyle(tile).backgroundColor));
    expect(fills.map((fill) => fills.indexOf(fill))).toEqual([0, 1, 0, 0, 4, 0]);
  });

  test('shows the steps, the source, and the states side by side with the differences marked', async () => {
    const found = violation({ before: '{ size: 3, top: 0 }', after: '{ size: 2, top: 0 }', writes: [write] });
    const { page, texts } = await open(violated([found]));
    expect(await texts('.steps code')).toEqual(['push(0)', 'push(1)', 'push(2)', 'pop()']);
    expect(await texts('.frame mark')).toEqual(['compare', 'this.#count']);
    expect([await texts('del'), await texts('ins')]).toEqual([['3'], ['2']]);
    const [left, right] = await Promise.all(['td.del', 'td.ins'].map((cell) => page.locator(cell).boundingBox()));
    expect(right.y).toBe(left.y);
    expect(right.x).toBeGreaterThanOrEqual(left.x + left.width);
  });

  test('lists the sites that were never reached', async () => {
    const { texts } = await open(fullReport());
    expect(await texts(':text-is("Never reached") + ul li')).toEqual(['30:7 new URL(link)']);
  });

  test.each(['light', 'dark'])('is legible in the %s scheme', async (colorScheme) => {
    const { page } = await open(fullReport(), { colorScheme });
    const { texts, lowestContrast, lightness } = await page.evaluate(measureColors);
    expect(texts).toBeGreaterThan(100);
    expect(lowestContrast).toBeGreaterThanOrEqual(4.5);
    expect(lightness > 0.5).toBe(colorScheme === 'light');
  });

  test('fits a phone, long names too', async () => {
    const { page } = await open(reportEndingIn('w'.repeat(150)), { viewport: { width: 360, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test('leads by keyboard from the contents to a regression test', async () => {
    const { page } = await open([passed(), violated()]);
    const press = async (key) => {
      await page.keyboard.press(key);
      return page.evaluate(() => document.activeElement.id || document.activeElement.textContent);
    };
    expect(await press('Tab')).toBe('tinyqueue');
    expect(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle)).toBe('solid');
    expect([await press('Enter'), await press('Tab')]).toEqual(['target-1', 'invariant']);
    expect(await press('Enter')).toBe('target-1-violation-1');
    const source = page.locator('.violation details pre');
    expect(await press('Tab')).toMatch(/^Regression test/);
    expect(await source.isVisible()).toBe(false);
    await press('Enter');
    expect(await source.innerText()).toBe(regressionTest(violated(), violation()));
  });

  test("keeps users' text as text", async () => {
    // A diff may split a text into any number of marked spans and rows.
    const shape = ({ page }) =>
      page.$$eval(':not(.states *, header pre, .frame *)', (all) =>
        all.map((element) => [element.tagName, ...element.getAttributeNames()].join()),
      );
    const hostile = await open(reportEndingIn([...MARKUP, ...CONTROLS.map(([raw]) => raw), ...BREAKS].join('')));
    expect(await shape(hostile)).toEqual(await shape(await open(fullReport())));
    expect(await hostile.page.locator('script, img, h1, style').count()).toBe(2);
    expect(hostile.events).toEqual([hostile.url]);

    const { texts } = await open([...MARKUP, ...CONTROLS.map(([raw]) => raw)].map((target) => passed({ target })));
    expect(await texts('nav a')).toEqual([...MARKUP, ...CONTROLS.map(([, shown]) => shown)]);
  });
});
