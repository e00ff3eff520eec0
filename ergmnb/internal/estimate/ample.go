package estimate

import "github.com/ergmnb/lab/ergmnb/internal/sample"

// On a large network with weak dependence, control variates take nearly all the noise out of a mean. A short sample then gives
// an accurate estimate, and it is the standard errors that decide how long it must be.

// ample reports whether a sample is of that kind.
func ample(drawn *sample.Sample) bool {
	return !drawn.Model.Small() && drawn.Gain >= ampleGain && drawn.ESS() >= hastySize
}

// spreadSize returns the effective size of an ample sample for the standard errors. Those rest on the squares of
// the influences, which mix faster than the influences do. The formula is that of a normal autoregression.
func spreadSize(drawn *sample.Sample) float64 {
	tau := drawn.Tau / drawn.Lead()
	return float64(len(drawn.Rows)) * 2 * tau / (tau*tau + 1)
}

// growForErrors lengthens an ample sample until it gives half of what the standard errors need, or all that the pool lacks.
func (s *search) growForErrors(f *surface) (*surface, error) {
	least := max(pooledSize, 2*s.pilotSize())
	if !s.pool.empty() {
		least *= 2
	}
	for _, earlier := range s.pool {
		least -= spreadSize(earlier.sample)
	}
	for ample(f.sample) && spreadSize(f.sample) < least && !s.chains.Spent() {
		if err := s.chains.Grow(f.sample, least/spreadSize(f.sample)); err != nil {
			return nil, err
		}
	}
	s.last = f.renewed()
	return s.last, nil
}

// lengthen brings a sample to an effective size. If that is the least that counts, an ample sample may stop short of it.
func (s *search) lengthen(f *surface, size float64, least bool) (*surface, error) {
	if least && ample(f.sample) {
		var err error
		if f, err = s.growForErrors(f); err != nil || ample(f.sample) {
			return f, err
		}
	}
	return s.extend(f, size)
}
