"""One person using the dashboard in Chromium."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

expect.set_options(timeout=60_000)
_FOCUSED_NAME = """(focused => focused.matches('input, a, button:not([aria-label*="Help"]), [role=tab]')
  ? focused.ariaLabel || focused.labels?.[0]?.innerText || focused.innerText : '')(document.activeElement)"""
_CONTACTS = ("request", "websocket")


class Visitor:
    def __init__(self, browser, address, width=1280, height=720, theme="light"):
        self.address, self.outside_requests = address, []
        self.page = browser.new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=theme)
        if not self.page.url.startswith(address):
            self.page.goto("about:blank")  # a used tab would go on calling its last server
        for event in _CONTACTS:
            self.page.on(event, self._note)
        self.answer = self.page.locator("h1.answer")

    def _note(self, contact):
        is_own = urlsplit(contact.url).netloc == urlsplit(self.address).netloc
        if not (is_own or contact.url.startswith(("data:", "blob:"))):
            self.outside_requests.append(contact.url)

    def leave(self):
        for event in _CONTACTS:
            self.page.remove_listener(event, self._note)

    def open(self, path):
        self.page.bring_to_front()  # a tab behind another draws once a second
        self.page.goto(f"{self.address}/{path}")
        expect(self.answer).to_be_visible()
        return self.wait()

    def go_to(self, name):
        """By the navigation, which takes a fraction of the time of loading a page afresh."""
        self.page.locator(".st-key-navigation").get_by_role("link", name=name, exact=True).click()
        expect(self.page).to_have_title(re.compile(f"^{name}"))
        return self.wait()

    def wait(self):
        self.page.wait_for_timeout(350)  # widgets wait a moment before they send a change
        expect(self.page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        # A widget's code loads on first use, after the script has ended.
        expect(self.page.get_by_test_id("stSkeleton")).to_have_count(0)
        return self

    def figure(self, label):
        return (
            self.page.locator(".figures > div", has=self.page.get_by_text(label, exact=True))
            .locator(".value")
            .first
        )

    def slide(self, label, key="ArrowRight", up_to=None):
        """A busy browser can drop a key press, so presses are not counted."""
        slider = self.page.get_by_role("slider", name=label).first
        slider.press(key)
        while up_to is not None and float(slider.input_value()) < up_to:
            slider.press(key)
        self.wait()

    def type(self, label, text):
        box = (
            self.page.get_by_role("spinbutton", name=label)
            .or_(self.page.get_by_role("textbox", name=label))
            .first
        )
        box.fill(str(text))
        box.press("Enter")
        self.wait()

    def choose(self, label, option, exact=False):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=exact).first.click()
        self.wait()

    def click(self, text, role=None):
        self.page.bring_to_front()
        (
            self.page.get_by_role(role, name=text, exact=True)
            if role
            else self.page.get_by_text(text, exact=True)
        ).first.click()
        self.wait()

    def tab_to(self, name):
        """Press Tab until the focus is on something with these words in its name."""
        for _ in range(120):
            self.page.keyboard.press("Tab")
            if name.lower() in self.page.evaluate(_FOCUSED_NAME).lower():
                return self
        raise AssertionError(f"The keyboard never reaches {name!r}.")

    def press_keys(self, text, last):
        self.page.keyboard.type(text)
        self.page.keyboard.press(last)
        return self.wait()

    def download(self, button):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button).first.click()
        return download.value.path().read_bytes()

    def upload(self, name, text):
        file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        self.page.locator("input[type=file]").last.set_input_files(file)
        self.wait()

    @property
    def link(self):
        return self.page.url.removeprefix(f"{self.address}/")

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()
