package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Heading returns the title of a group of fields.
func Heading(text string) *widget.Label {
	label := widget.NewLabelWithStyle(text, fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

// Paragraph returns text that wraps.
func Paragraph(text string) *widget.Label {
	label := widget.NewLabel(text)
	label.Wrapping = fyne.TextWrapWord
	return label
}

// Hint returns small, quiet text that wraps.
func Hint(text string) *widget.Label {
	label := Paragraph(text)
	label.Importance, label.SizeName = widget.LowImportance, theme.SizeNameCaptionText
	return label
}

// Message says what is wrong, and takes no room while nothing is.
type Message struct{ widget.Label }

// NewMessage returns a message with nothing to say.
func NewMessage() *Message {
	m := &Message{}
	m.Wrapping, m.SizeName, m.Hidden = fyne.TextWrapWord, theme.SizeNameCaptionText, true
	m.ExtendBaseWidget(m)
	return m
}

// SetError shows an error, or hides the message if err is nil.
func (m *Message) SetError(err error) {
	if err == nil {
		m.Say("", widget.DangerImportance)
		return
	}
	m.Say(err.Error(), widget.DangerImportance)
}

// Say shows text in the colour of an importance, or hides the message if text is empty.
func (m *Message) Say(text string, importance widget.Importance) {
	if text == m.Text && (text == "" || importance == m.Importance) {
		return
	}
	m.Importance, m.Hidden = importance, text == ""
	m.SetText(text)
}
