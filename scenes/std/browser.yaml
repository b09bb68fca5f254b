# A headless Chromium with a fresh profile. Depend on `browser`, and use the act of that name.
vars:
  browser_webdriver: ""    # the URL of a running driver or Grid; empty to start chromedriver

scenes:
  browser:
    description: Opens a browser
    browser: {open: {webdriver: "${browser_webdriver}"}}
    closed_by: close_browser

  close_browser:
    browser: close
