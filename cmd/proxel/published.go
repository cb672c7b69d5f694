package main

import (
	"errors"
	"strconv"

	"github.com/proxel-studio/proxel/engine"
)

// These set the flags of the methods classic and vts, which check the values' ranges themselves.

func setPositive(field func(*engine.Analysis) *float64) func(*engine.Analysis, string) error {
	return func(a *engine.Analysis, text string) (err error) {
		if *field(a), err = readNumber(text); err == nil && *field(a) <= 0 {
			return errors.New("it must be positive")
		}
		return err
	}
}

func setRefinements(a *engine.Analysis, text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return errors.New("it must be a whole number, at least 0")
	}
	a.Refinements = &n
	return nil
}

func setCutoff(a *engine.Analysis, text string) error {
	cutoff, err := readNumber(text)
	a.Cutoff = &cutoff
	return err
}

func setIntegrator(a *engine.Analysis, text string) (err error) {
	a.Integrator, err = readChoice(text, engine.Integrators())
	return err
}

func setCriterion(a *engine.Analysis, text string) (err error) {
	a.Criterion, err = readChoice(text, engine.Criteria())
	return err
}

func setHalfStep(a *engine.Analysis, text string) error {
	choice, err := readChoice(text, []string{"on", "off"})
	a.HalfStep = new(choice == "on")
	return err
}

func setCache(a *engine.Analysis, text string) error {
	choice, err := readChoice(text, []string{"on", "off"})
	a.NoCache = choice == "off"
	return err
}
