package limits

import "errors"

// ErrListing matches the error for an SMV model whose states or transitions are too many to list.
var ErrListing = errors.New("the model is too large to list")
