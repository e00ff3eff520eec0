package plotting

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/internal/safe"
)

// The limits of a figure's sides, in inches.
const smallestSide, largestSide = 1, 50

// Figure is a grid of panels, not yet drawn. Each method that changes it
// returns a new one. A mistake is kept, and reported by Show, Save and Plots.
type Figure struct {
	description string
	// The blank names each kind of drawing, so that a notebook can keep any figure from one cell to the next.
	_             [0][]drawings
	drawing       drawing
	title         string
	width, height float64 // in inches; zero leaves them to the drawing
	err           error
}

// A drawing is the data of a figure, from which it makes its page.
type drawing interface{ page() (page, error) }

type drawings struct {
	_ adjacencyDrawing
	_ boxesDrawing
	_ caterpillarDrawing
	_ coefficientsDrawing
	_ comparisonDrawing
	_ degreesDrawing
	_ gofDrawing
	_ residualsDrawing
	_ rowDrawing
	_ seriesDrawing
}

// page is a figure that is ready to draw.
type page struct {
	panels        [][]*plot.Plot
	shares        []float64 // the columns' relative widths; nil is equal
	key           []entry   // a legend for all panels, above them
	title         string
	width, height float64
	tight         bool // the panels share axes, and stand close
}

func onePanel(p *plot.Plot, width, height float64) page {
	return page{panels: [][]*plot.Plot{{p}}, width: width, height: height}
}

func (p page) single() bool { return len(p.panels) == 1 && len(p.panels[0]) == 1 }

// Title returns the figure with a title.
func (f Figure) Title(title string) Figure {
	f.title = title
	return f
}

// Size returns the figure with a width and a height of 1 to 50 inches. Type
// keeps its size. A notebook shows 96 pixels to the inch.
func (f Figure) Size(widthInches, heightInches float64) Figure {
	if !(min(widthInches, heightInches) >= smallestSide && max(widthInches, heightInches) <= largestSide) {
		f.err = cmp.Or(f.err, fmt.Errorf("a figure cannot be %v × %v inches; give Size two numbers from %d to %d",
			widthInches, heightInches, smallestSide, largestSide))
	}
	f.width, f.height = widthInches, heightInches
	return f
}

// Show shows the figure in a notebook, where a mistake ends the cell with its
// message. Elsewhere it prints a line that describes the figure, or the mistake.
func (f Figure) Show() {
	p, err := f.page()
	description := cmp.Or(f.title, f.description)
	if err != nil {
		description = "not drawn, because " + err.Error()
	}
	ergmnb.ShowImage(description, int(p.width*screenDPI+0.5), func() ([]byte, error) {
		if err != nil {
			return nil, err
		}
		return p.encode(".png")
	})
}

// Save writes the figure to a file whose name ends in .png, .svg or .pdf.
func (f Figure) Save(path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if extension != ".png" && extension != ".svg" && extension != ".pdf" {
		return fmt.Errorf("cannot tell the format of %q; end the name with .png, .svg or .pdf", path)
	}
	p, err := f.page()
	if err != nil {
		return err
	}
	data, err := p.encode(extension)
	if err != nil {
		return err
	}
	return safe.WriteFile(path, data)
}

// Plots returns new panels, row by row, to change or arrange with gonum/plot.
// An empty place in the grid is nil. A title or legend that stands above
// several panels belongs to none of them.
func (f Figure) Plots() ([][]*plot.Plot, error) {
	p, err := f.page()
	return p.panels, err
}

func (f Figure) page() (_ page, err error) {
	if f.err != nil {
		return page{}, f.err
	}
	if f.drawing == nil {
		return page{}, errors.New("the figure is empty; make one with a function such as Network or Trace")
	}
	defer guard(&err)
	p, err := f.drawing.page()
	if err != nil {
		return page{}, err
	}
	p.width, p.height = cmp.Or(f.width, min(p.width, largestSide)), cmp.Or(f.height, min(p.height, largestSide))
	if p.title = cmp.Or(clean(f.title, 200), p.title); p.title != "" && p.single() {
		title := &p.panels[0][0].Title
		if title.Text != "" {
			p.title += ": " + title.Text
		}
		title.Text, title.TextStyle.Font.Size, p.title = p.title, titleSize, ""
	}
	return p, nil
}

// guard turns a panic into an error. gonum/plot reports by panicking, and so does a result that is a nil pointer.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the figure cannot be drawn: %v", cause)
	}
}
