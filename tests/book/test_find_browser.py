"""Finding the browser, on imitations of each system's folders."""

import pytest

from book.publish import browser


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    for variable in ("PATH", "HOME", "USERPROFILE", *browser.WINDOWS_FOLDERS):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    monkeypatch.delenv(browser.SETTING, raising=False)
    if browser.find_browser():
        pytest.skip("this machine has a browser in /Applications, which cannot be hidden")


def install(path):
    path.parent.mkdir(parents=True)
    path.touch(mode=0o755)
    return path


@pytest.mark.parametrize(
    "place",
    [
        "PATH/google-chrome",
        "HOME/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "PROGRAMFILES/Google/Chrome/Application/chrome.exe",
        "LOCALAPPDATA/Google/Chrome/Application/chrome.exe",
        "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe",
    ],
)
def test_it_is_found_where_installers_put_it(place, tmp_path):
    program = install(tmp_path / place)
    assert browser.require_browser() == program


def test_the_setting_comes_first(tmp_path, monkeypatch):
    install(tmp_path / "PATH/chromium")
    chosen = install(tmp_path / "elsewhere/brave")
    monkeypatch.setenv(browser.SETTING, str(chosen))
    assert browser.require_browser() == chosen
    chosen.unlink()
    with pytest.raises(SystemExit, match="which is not a program"):
        browser.require_browser()


def test_without_one_the_remedy_is_named():
    with pytest.raises(SystemExit, match="Install one, or set MTILIB_BROWSER"):
        browser.require_browser()
