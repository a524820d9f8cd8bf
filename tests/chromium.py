"""A page in headless Chromium, driven through the DevTools protocol over a pipe. No port is opened."""

import json
import os
import select
import shutil
import subprocess
from contextlib import contextmanager

import pytest

_PATIENCE_S = 90
_KEY_CODES = {"Tab": 9, "Enter": 13, " ": 32, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39}
_KEY_TEXTS = {"Enter": "\r", " ": " "}


def chromium_command(profile):
    """The command that starts Chromium with no window, and with none of its own traffic."""
    installed = [path for path in map(shutil.which, ("chromium", "chromium-browser", "google-chrome")) if path]
    if not installed:
        pytest.skip("no Chromium on PATH")
    command = [
        installed[0],
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={profile}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # as root, in a container, Chromium will not start otherwise
    return command


class Browser:
    def __init__(self, process):
        self._process = process
        self._unread = b""
        self._calls = 0
        self.events = []

    def call(self, method, session=None, **params):
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": params}
        if session:
            request["sessionId"] = session
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self.receive()).get("id") != self._calls:
            pass
        assert "error" not in message, message
        return message["result"]

    def receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE_S)[0], "Chromium does not answer"
            more = os.read(self._process.stdout.fileno(), 1 << 20)
            assert more, "Chromium has stopped"
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message


@contextmanager
def started(profile):
    # Chromium reads from descriptor 3 and writes to 4.
    redirected = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    command = [*redirected, *chromium_command(profile), "--remote-debugging-pipe"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()


class Tab:
    """A local file, opened on a desktop or on a phone."""

    def __init__(self, browser, path, *, phone=False, scripts=True):
        self._browser = browser
        self._address = path.resolve().as_uri()
        self._target = browser.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = browser.call("Target.attachToTarget", targetId=self._target, flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        width, height = (360, 740) if phone else (1200, 900)
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=phone)
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        browser.events.clear()
        self.call("Page.navigate", url=self._address)
        while not self._events("Page.loadEventFired"):
            browser.receive()

    def call(self, method, **params):
        return self._browser.call(method, self._session, **params)

    def close(self):
        self._browser.call("Target.closeTarget", targetId=self._target)

    def _events(self, *methods):
        own = [event for event in self._browser.events if event.get("sessionId") == self._session]
        return [event["params"] for event in own if event["method"] in methods]

    def complaints(self):
        """Whatever has gone to the console, refusals by the Content-Security-Policy included."""
        self.evaluate("0")  # what was sent before its answer has then arrived
        return self._events("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")

    def requests(self):
        """For anything but the page itself and what is inside it."""
        addresses = [event["request"]["url"] for event in self._events("Network.requestWillBeSent")]
        return [address for address in addresses if address != self._address and not address.startswith("data:")]

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression):
        """An expression in `e`, for each element that the selector finds."""
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {expression})")

    def texts(self, selector):
        """Of the elements that can be seen."""
        found = self.each(selector, "e.checkVisibility() ? e.textContent : null")
        return [text for text in found if text is not None]

    def slide(self, selector, value):
        moved = self.each(selector, f"(e.value = {value}, e.dispatchEvent(new Event('input', {{bubbles: true}})))")
        assert len(moved) == 1

    def focus(self, selector):
        assert len(self.each(selector, "e.focus()")) == 1

    def press(self, *keys):
        for key in keys:
            which = {"key": key, "windowsVirtualKeyCode": _KEY_CODES[key]}
            self.call("Input.dispatchKeyEvent", type="keyDown", text=_KEY_TEXTS.get(key, ""), **which)
            self.call("Input.dispatchKeyEvent", type="keyUp", **which)
        self._settle()

    def point_at(self, selector):
        self.call("Input.dispatchMouseEvent", type="mouseMoved", **self._place_on(selector, 0.5))
        self._settle()

    def tap(self, selector, across=0.5):
        """`across` is the share of the element's width, from its left."""
        self.call("Input.dispatchTouchEvent", type="touchStart", touchPoints=[self._place_on(selector, across)])
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
        self._settle()

    def _place_on(self, selector, across):
        (box,) = self.each(selector, "(e.scrollIntoView({block: 'end'}), e.getBoundingClientRect().toJSON())")
        self._settle()
        left, top = self.evaluate("[visualViewport.offsetLeft, visualViewport.offsetTop]")  # a phone may have panned
        return {"x": box["x"] - left + across * box["width"], "y": box["y"] - top + box["height"] / 2}

    def _settle(self):
        self.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
