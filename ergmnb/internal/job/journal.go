package job

import (
	"bytes"
	"encoding/gob"
	"time"
)

// Journal keeps the outcomes of a run's steps, in batches under the number of the first.
//
// A run is deterministic. So after a kill it starts again, takes the outcomes of its long
// steps from the journal, and ends with the digits that an unbroken run gives.
type Journal interface {
	Get(first int) ([]byte, bool)
	Put(first int, batch []byte)
	Remove(first int)
}

// journal is a job's place in a Journal.
type journal struct {
	Journal
	// replay are the steps that were read and not yet used, and pending those not yet written.
	replay, pending [][]byte
	next            int
	batches         []int
	start, written  time.Time
}

// Checkpoint makes the job keep its steps in a journal, and use those that it finds there.
func (j *Job) Checkpoint(in Journal) {
	j.journal = &journal{Journal: in, start: time.Now(), written: time.Now()}
}

// Step returns the outcome of work, from the journal if it is there. The outcome must hold all
// that work changes, in exported fields, and work must not use the job's Rand or take further steps.
func Step[T any](j *Job, work func() (T, error)) (outcome T, err error) {
	book := j.journal
	if book == nil {
		return work()
	}
	if book.replay == nil && book.pending == nil {
		if batch, found := book.Get(book.next); found && gob.NewDecoder(bytes.NewReader(batch)).Decode(&book.replay) == nil {
			book.batches = append(book.batches, book.next)
		}
	}
	if len(book.replay) > 0 {
		step := book.replay[0]
		if book.next, book.replay = book.next+1, book.replay[1:]; len(book.replay) == 0 {
			book.replay = nil
		}
		if gob.NewDecoder(bytes.NewReader(step)).Decode(&outcome) == nil {
			return outcome, j.Err()
		}
		return work() // it failed, and must fail again to leave the same state
	}
	if outcome, err = work(); j.Err() != nil {
		return outcome, j.Err()
	}
	var step bytes.Buffer
	if err != nil || gob.NewEncoder(&step).Encode(outcome) != nil {
		step.Reset()
	}
	book.next, book.pending = book.next+1, append(book.pending, step.Bytes())
	if time.Since(book.written) > min(max(time.Since(book.start)/10, time.Second), time.Minute) {
		book.flush()
	}
	return outcome, err
}

func (book *journal) flush() {
	var batch bytes.Buffer
	if first := book.next - len(book.pending); book.pending != nil && gob.NewEncoder(&batch).Encode(book.pending) == nil {
		book.Put(first, batch.Bytes())
		book.pending, book.written, book.batches = nil, time.Now(), append(book.batches, first)
	}
}

// Close writes the last steps of a job that was stopped, and empties the journal of one that has ended.
func (j *Job) Close() {
	if j.journal == nil {
		return
	}
	if j.Err() != nil {
		j.journal.flush()
		return
	}
	for _, first := range j.journal.batches {
		j.journal.Remove(first)
	}
}
