"""What a plot on the page really shows: Chart.js's data and axes, and the canvas's pixels."""


class Plot:
    def __init__(self, browser, name):
        self.browser, self.selector = browser, f'canvas[aria-label^="{name}:"]'

    def read(self, source, *arguments):
        """Run a script in which `chart` is the plot and `given` the arguments."""
        def attempt():
            return self.browser.script(
                f"""const [selector, ...given] = arguments;
                    const chart = Chart.getChart(document.querySelector(selector));
                    return chart?.chartArea && [(() => {{ {source} }})()]""",
                self.selector, *arguments)

        return self.browser.until(attempt, f"the plot {self.selector}")[0]

    @property
    def curves(self):
        """By label, each a list of (x, y)."""
        return dict(self.read("""return chart.data.datasets.map(
                                   ({label, data}) => [label, data.map(({x, y}) => [x, y])])"""))

    @property
    def band(self):
        """The levels of the error band's lower edge, and of its upper."""
        return self.read("""return chart.data.datasets.filter(
                              ({data}) => data[0]?.note?.includes('error band')
                            ).map(({data}) => data.map(({y}) => y))""")

    @property
    def titles(self):
        return self.read("return ['x', 'y'].map((id) => chart.scales[id].options.title.text)")

    def range(self, axis):
        return self.read("const {min, max} = chart.scales[given[0]]; return [min, max]", axis)

    @property
    def stretch(self):
        """The length of a unit of y over that of a unit of x."""
        return self.read("""const {x, y} = chart.scales;
                            return (y.height / (y.max - y.min)) / (x.width / (x.max - x.min))""")

    def colours(self, points):
        """Red, green and blue at each (x, y)."""
        return self.read(
            """const copy = new OffscreenCanvas(chart.width, chart.height)
                 .getContext('2d', {willReadFrequently: true});
               copy.drawImage(chart.canvas, 0, 0, chart.width, chart.height);
               return given[0].map(([x, y]) => [...copy.getImageData(
                 chart.scales.x.getPixelForValue(x), chart.scales.y.getPixelForValue(y), 1, 1
               ).data.slice(0, 3)])""", points)
