package plotting

import (
	"errors"
	"fmt"
	"math"

	"github.com/ergmnb/lab/ergmnb"
)

// Slider shows a live figure: a slider of 100 steps moves a number from low to high, and draw
// gives the figure for it. The cell runs until Done is pressed, another cell is run, or five idle minutes
// have passed, and then keeps the last figure. With no browser, or during Run All, it shows the figure for start at once.
func Slider(name string, low, high, start float64, draw func(value float64) Drawable) {
	const steps = 100
	if !(low < high && low <= start && start <= high) || !finite(high-low) || draw == nil {
		Figure{err: fmt.Errorf("a slider from %g to %g cannot start at %g, or has no function; give low < high, "+
			"a start between them, and a function that draws", low, high, start)}.Show()
		return
	}
	first := int(math.Round(steps * (start - low) / (high - low)))
	value := func(position int) float64 {
		if position == first {
			return start
		}
		return (low*float64(steps-position) + high*float64(position)) / steps
	}
	caption := func(position int) string { return fmt.Sprintf("%s = %.4g", name, value(position)) }
	figure := func(position int) Figure {
		return Figure{description: caption(position), drawing: liveDrawing(func() (page, error) {
			drawn := draw(value(position))
			if drawn == nil {
				return page{}, errors.New("the slider's function returned no figure")
			}
			return pageOf(drawn)
		})}
	}
	last := ergmnb.ChooseImage(steps, first, caption, func(position int) ([]byte, int, error) {
		p, err := figure(position).page()
		if err != nil {
			return nil, 0, err
		}
		png, err := p.encode(".png")
		return png, int(p.width*screenDPI + 0.5), err
	})
	figure(last).Title(caption(last)).Show()
}

type liveDrawing func() (page, error)

func (d liveDrawing) page() (page, error) { return d() }
