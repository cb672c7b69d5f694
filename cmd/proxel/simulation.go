package main

import (
	"errors"
	"math"
	"strconv"

	"github.com/proxel-studio/proxel/engine"
)

// setRuns also takes a count such as 1e6.
func setRuns(a *engine.Analysis, text string) error {
	const mostRuns = 1e15
	runs, err := readNumber(text)
	if err != nil || runs < 1 || runs > mostRuns || runs != math.Trunc(runs) {
		return errors.New("it must be a whole number from 1 to 1e15")
	}
	a.Runs = int(runs)
	return nil
}

func setSeed(a *engine.Analysis, text string) (err error) {
	if a.Seed, err = strconv.ParseUint(text, 10, 64); err != nil {
		return errors.New("it must be a whole number, at least 0")
	}
	return nil
}
