//go:build !linux

package main

// prepareDesktop has nothing to do where every session has a display.
func prepareDesktop() error { return nil }
