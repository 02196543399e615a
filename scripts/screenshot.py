"""Takes the README's picture of the explorer."""

from benchmarks.explorer import explorer_page
from scripts.write_docs import DOCS


def main():
    with explorer_page(height=1075) as page:
        page.select_option("#start", "2027")
        for key, value in {"carbon:2030": 40, "carbon:2050": 120, "subsidy:wind": 20}.items():
            page.locator(f'[data-control="{key}"] input[type=range]').fill(str(value))
        page.wait_for_selector("#changes :text('Subsidy')")
        page.wait_for_selector("body[data-bands=true]:not([data-busy])")
        page.evaluate("document.activeElement.blur()")
        page.screenshot(path=DOCS / "explorer.png")


if __name__ == "__main__":
    main()
