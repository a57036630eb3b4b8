// Package once caches values that are costly to build.
package once

import "sync"

// Map builds the value for each key once, even if several goroutines ask for it. Its zero value is ready.
type Map[K comparable, V any] struct {
	mutex   sync.Mutex
	entries map[K]func() V
}

// Get returns the value for key, which the first caller builds. Building may get other keys.
// If it panics, as a stopped computation does, then so does every Get of that key.
func (m *Map[K, V]) Get(key K, build func() V) V {
	m.mutex.Lock()
	if m.entries == nil {
		m.entries = map[K]func() V{}
	}
	entry, ok := m.entries[key]
	if !ok {
		entry = sync.OnceValue(build)
		m.entries[key] = entry
	}
	m.mutex.Unlock()
	return entry()
}
