package plotting

import (
	"bytes"
	"image/color"
	"image/png"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// screenDPI is the number of CSS pixels in an inch. A PNG has twice as many.
const screenDPI = 96

// encode draws the page as ".png", ".svg" or ".pdf".
func (p page) encode(extension string) (_ []byte, err error) {
	defer guard(&err)
	width, height := vg.Length(p.width)*vg.Inch, vg.Length(p.height)*vg.Inch
	var file bytes.Buffer
	if extension == ".png" {
		c := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(2*screenDPI))
		if err := p.draw(draw.New(pngCanvas{c})); err != nil {
			return nil, err
		}
		err = png.Encode(&file, quantize(c.Image()))
		return file.Bytes(), err
	}
	var c vg.CanvasWriterTo
	if extension == ".svg" {
		c = vgsvg.New(width, height)
	} else {
		c = pdfCanvas{vgpdf.New(width, height)}
	}
	if err := p.draw(draw.New(c)); err != nil {
		return nil, err
	}
	if _, err = c.WriteTo(&file); extension == ".pdf" {
		return file.Bytes(), err
	}
	// Few computers have Liberation Sans, but Arial and Helvetica have its widths.
	return bytes.ReplaceAll(file.Bytes(), []byte(`style="font-family:Liberation Sans;`),
		[]byte(`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), err
}

// pngCanvas shows a box for a character that the font lacks, where vgimg would leave it out.
type pngCanvas struct{ *vgimg.Canvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(func(r rune) rune {
		if glyph, _ := face.Face.GlyphIndex(nil, r); glyph == 0 {
			return '□'
		}
		return r
	}, text))
}

// pdfCanvas mends two faults of vgpdf: it darkens translucent colours, and garbles all but ASCII.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) SetColor(shade color.Color) {
	if shade == nil {
		shade = color.Black
	}
	// vgpdf reads the channels as if they were not multiplied by alpha.
	c.Canvas.SetColor(color.RGBA(color.NRGBAModel.Convert(shade).(color.NRGBA)))
}

// FillString draws text beyond ASCII as outlines.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	const em = 1 << 14
	var buffer sfnt.Buffer
	var outline vg.Path
	place := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / em))
	}
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // a missing glyph is an empty box
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var pen vg.Point
		for _, s := range segments {
			from := pen
			switch pen = place(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Move(pen)
			case sfnt.SegmentOpLineTo:
				outline.Line(pen)
			case sfnt.SegmentOpQuadTo:
				control := pen
				pen = place(s.Args[1])
				outline.CubeTo(between(from, control, 2.0/3), between(pen, control, 2.0/3), pen)
			case sfnt.SegmentOpCubeTo:
				pen = place(s.Args[2])
				outline.CubeTo(place(s.Args[0]), place(s.Args[1]), pen)
			}
		}
		at.X += face.Width(string(r))
	}
	if len(outline) > 0 {
		c.Fill(outline)
	}
}
