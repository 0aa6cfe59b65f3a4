"""A picture that a slider redraws. Without ipywidgets, and in a stored notebook, it is a still picture."""

import base64
import io
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure

from hankel_exact.numbers.caching import cached_property


class Slider:
    def __init__(self, name: str, labels: Sequence[str], start: int, draw: Callable[[int], Figure]) -> None:
        """`draw` takes the index of a label."""
        self.name, self.labels, self.start, self.draw = name, labels, start, draw

    def picture(self, index: int) -> bytes:
        figure, picture = self.draw(index), io.BytesIO()
        figure.savefig(picture, format="png", dpi=100, metadata={"Software": None})
        figure.set_layout_engine("none")  # The axes stay where they are while the slider moves.
        return picture.getvalue()

    @cached_property
    def _first(self) -> bytes:
        return self.picture(self.start)

    def widget(self) -> Any:
        import ipywidgets

        options = [(label, index) for index, label in enumerate(self.labels)]
        layout = {"width": "700px", "max_width": "95%"}
        slider = ipywidgets.SelectionSlider(
            options=options, value=self.start, description=self.name, layout=layout
        )
        image = ipywidgets.Image(value=self._first, format="png", layout=layout)
        slider.observe(lambda change: setattr(image, "value", self.picture(change.new)), "value")
        return ipywidgets.VBox([slider, image])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        still = {"image/png": base64.b64encode(self._first).decode(), "text/plain": repr(self)}
        try:
            return {**self.widget()._repr_mimebundle_(), **still}
        except ImportError:
            print(f'To move {self.name} with a slider, install "hankel-exact[notebooks]".')
            return still

    def __repr__(self) -> str:
        return f"<a slider for {self.name}, at {self.labels[self.start]}>"
