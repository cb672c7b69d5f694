package engine

import (
	"context"

	"github.com/proxel-studio/proxel/engine/internal/fielddata"
	"github.com/proxel-studio/proxel/engine/internal/fit"
)

// Fitting distributions to failure records; docs/field-data.md describes it.
type (
	FitOptions   = fielddata.Options
	FitResult    = fit.Result
	Fit          = fit.Fit
	FitParameter = fit.Parameter
	FitBand      = fit.Band
)

// FitData reads failure times from the bytes of a CSV file, an XLSX workbook or
// pasted cells, and ranks life distributions by how well they fit. Bad or
// ambiguous data give an error of type [Problems].
func FitData(ctx context.Context, data []byte, o FitOptions) (*FitResult, error) {
	records, err := fielddata.Read(data, o)
	if err != nil {
		return nil, err
	}
	return fit.All(ctx, records)
}
