import { defineConfig } from '@playwright/test';
import { chromium } from './support/browser.js';

export default defineConfig({
  testDir: 'tests',
  globalSetup: './support/global-setup.ts',
  reporter: 'list',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 1,
  use: {
    // Set by the global setup, which runs before the workers read this file.
    baseURL: process.env.PCCX_TEST_LAB_URL,
    viewport: { width: 1280, height: 900 },
    video: 'off',
    launchOptions: {
      executablePath: chromium,
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
      ],
    },
  },
});
