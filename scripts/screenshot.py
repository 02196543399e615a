"""Takes the README's picture of the explorer: what a carbon price does in Vietnam."""

from benchmarks.explorer import explorer_page
from scripts.write_docs import DOCS


def main():
    with explorer_page("Vietnam", height=1200) as page:
        page.select_option("#start", "2028")
        for key, value in {"carbon:2030": 25, "carbon:2050": 75}.items():
            page.locator(f'[data-control="{key}"] input[type=range]').fill(str(value))
        page.wait_for_selector("#changes :text('2050')")
        page.wait_for_selector("body:not([data-busy]) #card-emissions :text('Difference')")
        page.evaluate("document.activeElement.blur()")
        page.screenshot(path=DOCS / "explorer.png")


if __name__ == "__main__":
    main()
