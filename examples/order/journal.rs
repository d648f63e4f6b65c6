//! A file of answers, from which a new process brings a workflow back to where the last one died.
//!
//! The workflow does the same if it gets the same answers in the same order. So it simply starts
//! again, and the journal answers for the services until it runs out.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use tokio::sync::watch;
use tokio::time::timeout;

use crate::shop::Request;

/// Replaying waits for nothing else, so this long means that the workflow is another one.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Journal {
    file: File,
    pub records: Vec<(Request, Value)>,
    replayed: watch::Sender<usize>,
}

impl Journal {
    /// A record is a line. One without its newline is torn, and is cut off.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().create(true).append(true).open(path)?;
        let bytes = fs::read(path)?;
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let records = serde_json::Deserializer::from_slice(&bytes[..whole]).into_iter();
        let records = records.collect::<Result<_, _>>()?;
        File::options().write(true).open(path)?.set_len(whole as u64)?;
        Ok(Self { file, records, replayed: watch::Sender::new(0) })
    }

    /// The recorded answer once its turn has come, or after the last of those the `live` one.
    pub async fn answer(
        &self,
        request: &Request,
        live: impl Future<Output = io::Result<Value>>,
    ) -> io::Result<Value> {
        let mut replayed = self.replayed.subscribe();
        let is_turn = |&next: &usize| self.records.get(next).is_none_or(|it| it.0 == *request);
        let next = match timeout(PATIENCE, replayed.wait_for(is_turn)).await {
            Ok(Ok(next)) => *next,
            _ => return Err(io::Error::other("the journal is of another workflow")),
        };
        if let Some((_, answer)) = self.records.get(next) {
            self.replayed.send_replace(next + 1);
            return Ok(answer.clone());
        }
        let answer = live.await?;
        // Nothing is awaited from here on, so the workflow gets answers in the order of their records.
        (&self.file).write_all((serde_json::to_string(&(request, &answer))? + "\n").as_bytes())?;
        self.file.sync_data()?;
        Ok(answer)
    }
}
