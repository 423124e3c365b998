// The versions of React that nutveil/react supports.

/** Each version's `react` and `react-dom`, by their names among the development dependencies. */
export const REACTS = {
  18: { react: 'react-18', 'react-dom': 'react-dom-18' },
  19: { react: 'react', 'react-dom': 'react-dom' },
};
